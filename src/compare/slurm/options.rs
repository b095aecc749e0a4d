//! The user's options for `sbatch`. They are passed on as typed, and read here only where they
//! change what we must ask for or expect.

pub struct SbatchOptions<'a>(&'a [String]);

impl<'a> SbatchOptions<'a> {
    pub fn new(words: &'a [String]) -> Self {
        Self(words)
    }

    pub(super) fn words(&self) -> &[String] {
        self.0
    }

    /// Whether `sbatch` returns only when the jobs have ended.
    pub fn waits(&self) -> bool {
        self.0.iter().any(|word| word == "--wait" || word == "-W")
            || std::env::var_os("SBATCH_WAIT").is_some()
    }

    /// Whether memory is asked for in a way that Slurm refuses beside `--mem`.
    pub(super) fn replace_mem(&self) -> bool {
        self.0.iter().any(|word| word.starts_with("--mem-per-"))
    }

    /// Whether cores are asked for in a way that Slurm refuses beside `--cpus-per-task`.
    pub(super) fn replace_cpus_per_task(&self) -> bool {
        self.0.iter().any(|word| word.starts_with("--cpus-per-g"))
            || self.value(&["--tres-per-task"]).is_some_and(|list| list.contains("cpu"))
    }

    pub(super) fn cluster(&self) -> Option<&str> {
        self.value(&["--clusters", "--cluster", "-M"])
    }

    /// The memory of a job, if these options fix it. `cores` is what the job would ask for.
    pub(super) fn megabytes(&self, cores: u64) -> Option<u64> {
        if let Some(size) = self.value(&["--mem"]) {
            // A size of 0 asks for all of the node's memory.
            return megabytes(size).filter(|&size| size > 0);
        }
        let cores = match self.value(&["--cpus-per-task", "-c"]) {
            Some(count) => count.parse().ok()?,
            None if self.replace_cpus_per_task() => return None,
            None => cores,
        };
        megabytes(self.value(&["--mem-per-cpu"])?)?.checked_mul(cores)
    }

    /// The last value given to one of `names`, as `--name=V`, `-nV` or the next word.
    fn value(&self, names: &[&str]) -> Option<&str> {
        self.0.iter().enumerate().rev().find_map(|(index, word)| {
            names.iter().find_map(|name| match word.strip_prefix(name)? {
                "" => self.0.get(index + 1).map(String::as_str),
                rest if name.starts_with("--") => rest.strip_prefix('='),
                rest => Some(rest),
            })
        })
    }
}

/// Reads a size in Slurm's way, where a bare number means megabytes.
fn megabytes(size: &str) -> Option<u64> {
    let digits = size.trim_end_matches(char::is_alphabetic);
    let kilobytes: u64 = match size[digits.len()..].to_ascii_uppercase().trim_end_matches('B') {
        "K" => 1,
        "" | "M" => 1 << 10,
        "G" => 1 << 20,
        "T" => 1 << 30,
        _ => return None,
    };
    Some(digits.parse::<u64>().ok()?.checked_mul(kilobytes)? >> 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_is_read_in_each_spelling() {
        for (text, replaces, expected) in [
            ("--mem=3G", false, Some(3072)),
            ("--mem 100 --mem 2048k", false, Some(2)),
            ("--mem=0", false, None),
            ("--mem-bind=local", false, None),
            ("--mem-per-cpu=500", true, Some(1000)),
            ("--mem-per-cpu 1gb -c4", true, Some(4096)),
            ("--mem-per-cpu=1G --cpus-per-gpu=8", true, None),
            ("--mem-per-gpu=1G", true, None),
        ] {
            let words = shell_words::split(text).unwrap();
            let options = SbatchOptions::new(&words);
            assert_eq!(
                (options.replace_mem(), options.megabytes(2)),
                (replaces, expected),
                "{text}"
            );
        }
    }
}
