//! The site's limit on the size of a job array.

use std::process::{Command, Stdio};

use super::SbatchOptions;

/// Slurm's default allows this many.
const USUAL_LIMIT: usize = 1000;
/// The script lists its runs, and Slurm takes no script above 4 MB.
const OWN_LIMIT: usize = 100_000;

/// The most jobs in one array. It is 0 where arrays are switched off.
pub fn array_limit(options: &SbatchOptions) -> usize {
    let mut scontrol = Command::new("scontrol");
    scontrol.args(options.cluster().map(|name| format!("--clusters={name}")));
    let answer = scontrol.args(["show", "config"]).stdin(Stdio::null()).output();
    let limit = answer.ok().and_then(|it| limit_in(&String::from_utf8_lossy(&it.stdout)));
    limit.unwrap_or(USUAL_LIMIT).min(OWN_LIMIT)
}

/// `MaxArraySize` bounds the indices, which start at 0, and `max_array_tasks` their number.
fn limit_in(configuration: &str) -> Option<usize> {
    let settings = configuration.lines().filter_map(|line| line.split_once('='));
    let limits = settings.filter_map(|(key, value)| match key.trim() {
        "MaxArraySize" => Some(value),
        "SchedulerParameters" => {
            value.split(',').find_map(|part| part.trim().strip_prefix("max_array_tasks="))
        }
        _ => None,
    });
    limits.filter_map(|number| number.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lower_of_both_limits_holds() {
        let size = "MaxArraySize            = 5001\nMaxJobCount             = 10\n";
        assert_eq!(limit_in(size), Some(5001));
        let both = format!("{size}SchedulerParameters     = bf_continue,max_array_tasks=300\n");
        assert_eq!(limit_in(&both), Some(300));
        assert_eq!(limit_in("SchedulerParameters     = (null)\n"), None);
    }
}
