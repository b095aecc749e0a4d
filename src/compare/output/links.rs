//! Links from a report to the files of a run.

use std::path::{Component, Path};

use crate::compare::{RunId, Store};
use crate::report::Table;

const FILES: [(&str, &str); 2] = [("log", "log.txt"), ("plan", "plan.txt")];

#[derive(Clone, Copy)]
pub struct Links<'a> {
    pub store: &'a Store,
    /// The way from the report to the store's folder; empty for a report inside it.
    pub base: &'a Path,
}

impl Links<'_> {
    /// Adds a link to each file that `run` has left to a cell of the latest row.
    pub fn add(self, table: &mut Table, column: usize, run: RunId) {
        for (label, name) in FILES {
            let file = self.store.run_folder(run).join(name);
            if let Some(inside) =
                file.strip_prefix(self.store.folder()).ok().filter(|_| file.exists())
            {
                table.link(column, label, url(&self.base.join(inside)));
            }
        }
    }
}

/// Every byte that could mean something to a URL, to HTML or to Markdown is percent-encoded.
fn url(path: &Path) -> String {
    let escape = |&byte: &u8| match byte {
        b'-' | b'.' | b'_' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let parts = path.components().filter_map(|part| match part {
        Component::RootDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().replace('\\', "/")),
        _ => Some(part.as_os_str().as_encoded_bytes().iter().map(escape).collect()),
    });
    let scheme = if path.has_root() { "file:///" } else { "" };
    format!("{scheme}{}", parts.collect::<Vec<String>>().join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_name_stays_a_path() {
        assert_eq!(
            url(Path::new("mailto:a (b)#é/log.txt")),
            "mailto%3Aa%20%28b%29%23%C3%A9/log.txt"
        );
        assert_eq!(url(Path::new("/my store/runs")), "file:///my%20store/runs");
    }
}
