//! How much memory the process can have before the system refuses it or kills it. What a system
//! does not tell is taken to be unlimited.

use std::fs;
use std::path::Path;

use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

/// The limit on the address space, as `ulimit -v` sets it.
pub fn address_space() -> Option<u64> {
    let (soft, _) = getrlimit(Resource::RLIMIT_AS).ok()?;
    (soft != RLIM_INFINITY).then_some(soft)
}

/// In bytes, with a margin for what is not counted as resident or grows between two looks.
pub fn usable_memory() -> Option<u64> {
    let least = [available(), control_group(), address_space()].into_iter().flatten().min()?;
    Some(least - least / 16)
}

fn available() -> Option<u64> {
    let table = fs::read_to_string("/proc/meminfo").ok()?;
    let row = table.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    Some(row.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The least limit of our control group and those above it, as containers and Slurm set them.
fn control_group() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let mut lines = groups.lines();
    let (root, file, group) = match lines.clone().find_map(|line| line.split_once(":memory:")) {
        Some((_, group)) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
        None => ("/sys/fs/cgroup", "memory.max", lines.find_map(|line| line.strip_prefix("0::"))?),
    };
    let limit = |group: &Path| {
        let text = fs::read_to_string(Path::new(root).join(group).join(file)).ok()?;
        text.trim().parse().ok()
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
}
