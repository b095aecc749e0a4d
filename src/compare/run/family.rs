//! The descendants of this process: their memory, and their end.
//!
//! On Linux we adopt orphans, so a process stays in the family even if it leaves its process group
//! and its parent dies. Elsewhere only the process group can be reached.

use std::fs;

use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::wait::waitpid;
use nix::unistd::Pid;

pub fn adopt_orphans() {
    // Should this fail, the process group is still killed.
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_child_subreaper(true).ok();
}

fn descendants() -> Vec<Pid> {
    let with_parent = |entry: fs::DirEntry| {
        let pid = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        // The line is `PID (NAME) STATE PARENT ...`, and a name may hold any byte.
        let after_name = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        let parent = after_name.split_whitespace().nth(1)?.parse().ok()?;
        Some((Pid::from_raw(pid), Pid::from_raw(parent)))
    };
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut others: Vec<_> = entries.filter_map(with_parent).collect();
    let mut family = vec![Pid::this()];
    let mut visited = 0;
    while let Some(&member) = family.get(visited) {
        family.extend(others.extract_if(.., |(_, parent)| *parent == member).map(|(pid, _)| pid));
        visited += 1;
    }
    family.split_off(1)
}

/// The resident memory of all descendants together, in bytes.
pub fn resident_bytes() -> u64 {
    let kilobytes = |pid: Pid| {
        let status = fs::read(format!("/proc/{pid}/status")).ok()?;
        let status = String::from_utf8_lossy(&status);
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
        line.split_whitespace().next()?.parse::<u64>().ok()
    };
    descendants().into_iter().filter_map(kilobytes).sum::<u64>() * 1024
}

pub fn kill_all(group: Pid) {
    // The only possible failure is that they have ended already.
    killpg(group, Signal::SIGKILL).ok();
    for pid in descendants() {
        kill(pid, Signal::SIGKILL).ok();
    }
}

/// Kills and collects every descendant, after which the system has added up their CPU time.
pub fn bury(group: Pid) {
    kill_all(group);
    while waitpid(None, None).is_ok() {
        kill_all(group);
    }
}
