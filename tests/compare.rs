//! `satplan compare` on the real binary. Shell scripts stand in for other planners.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use assert_cmd::assert::{Assert, OutputAssertExt};
use serde_json::{Value, json};
use tempfile::TempDir;

const THREE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/problems/blocks/three.pddl");
const PLAN: &str =
    "(unstack c a)\n(put-down c)\n(pick-up b)\n(stack b c)\n(pick-up a)\n(stack a b)\n";

const SBATCH: &str = r#"
cat > $LAB/job
last=$(sed -n 's/^#SBATCH --array=0-\([0-9]*\).*/\1/p' $LAB/job)
if [ "${last:--1}" -ge $limit ]; then echo 'Invalid job array specification' >&2; exit 1; fi
echo "${last:-single} $*" >> $LAB/calls
echo "$((41 + $(wc -l < $LAB/calls)));cluster"
case "$*" in *--wait*) ;; *) exit 0;; esac
worst=0
for index in $(seq 0 ${last:-0}); do
    run=$(sed -n 's/^set -- //p' $LAB/job | cut -d ' ' -f $((index + 1)))
    if grep -qs $run $LAB/fails; then worst=1; else SLURM_ARRAY_TASK_ID=$index sh $LAB/job; fi
done
exit $worst
"#;

fn bundled(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A working folder. Scripts find it as `$LAB`, and a plan for [`THREE`] as `$LAB/good`.
struct Lab(TempDir);

impl Lab {
    fn new() -> Self {
        let lab = Self(TempDir::new().unwrap());
        lab.write("good", PLAN);
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// The flag for a planner that is this script, with the plan file as `$1` and the seed as `$2`.
    fn planner(&self, name: &str, script: &str) -> String {
        self.write(&format!("{name}.sh"), script);
        format!("--planner={name}=sh ./{name}.sh {{plan}} {{seed}} {{problem}}")
    }

    /// Puts a script on the search path of [`Self::command`].
    fn program(&self, name: &str, script: &str) {
        let name = format!("bin/{name}");
        self.write(&name, &format!("#!/bin/sh\n{script}"));
        fs::set_permissions(self.path(&name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Stands in for a Slurm whose arrays hold `limit` jobs. It logs each call to `calls`, and
    /// under `--wait` runs the jobs, of which the one for the run in the file `fails` fails.
    fn slurm(&self, limit: usize) {
        self.program("scontrol", &format!("echo 'MaxArraySize            = {limit}'"));
        self.program("sbatch", &format!("limit={limit}\n{SBATCH}"));
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_satplan"));
        command.current_dir(self.0.path()).env("LAB", self.0.path()).arg("compare").args(args);
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        command.env("PATH", path).env_remove("SBATCH_WAIT");
        command
    }

    fn report(&self, args: &[&str]) -> Value {
        let done = self.command(args).args(["--format", "json"]).assert().success();
        serde_json::from_slice(&done.get_output().stdout).unwrap()
    }

    fn refuses(&self, args: &[&str], code: i32, cause: &str) {
        let message = stderr(&self.command(args).assert().code(code));
        assert!(message.contains(cause), "{args:?}: {message}");
    }

    fn is_alive(&self, pid_file: &str) -> bool {
        let pid = self.read(pid_file).trim().parse().unwrap();
        nix::sys::signal::kill(nix::unistd::Pid::from_raw(pid), None).is_ok()
    }
}

fn stderr(done: &Assert) -> String {
    String::from_utf8_lossy(&done.get_output().stderr).into_owned()
}

fn column(report: &Value, field: &str) -> Value {
    report["runs"].as_array().unwrap().iter().map(|run| run[field].clone()).collect()
}

fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn presets_and_flags_run_with_statistics_and_leave_every_report() {
    let lab = Lab::new();
    let pattern = bundled("problems/[gh]*/p01.pddl");
    let flags = ["-c", "plain", "-c", "top=-fonly -dtop 5", "--seeds", "2", "--jobs", "2"];
    let report = lab.report(&[&[pattern.to_str().unwrap()], &flags[..]].concat());
    assert_eq!(report["summary"]["total"]["solved"], json!([2.0, 2.0]));
    // Two balls take three steps, and so do two discs; each is counted for both seeds.
    assert_eq!(report["summary"]["measures"]["steps"], json!([12.0, 12.0]));
    assert!(report["summary"]["measures"]["fact_variables"][0].as_f64().unwrap() > 0.0);
    assert_eq!(lab.read("comparison/runs.csv").lines().count(), 9);
    assert!(lab.read("comparison/report.md").contains("| hanoi "));
    assert_eq!(lab.read("comparison/report.html").matches("<figure>").count(), 2);
}

#[test]
fn every_way_to_end_is_a_row() {
    let lab = Lab::new();
    let planners = [
        lab.planner("good", "cp $LAB/good $1"),
        lab.planner("wrong", "head -n 2 $LAB/good > $1"),
        lab.planner("silent", "true"),
        lab.planner("crash", "echo broken >&2; kill -9 $$"),
        lab.planner("denier", "exit 11"),
        lab.planner("bounded", "exit 13"),
        "--planner=printer=sh -c 'cat $LAB/good' {problem}".to_owned(),
    ];
    let mut args = vec![THREE];
    args.extend(planners.iter().map(String::as_str));
    let report = lab.report(&args);
    let expected =
        json!(["solved", "invalid", "no_plan", "crashed", "unsolvable", "no_plan", "solved"]);
    assert_eq!(column(&report, "status"), expected);
    let warnings = report["summary"]["warnings"].to_string();
    for part in ["wrong on blocks/three: invalid", "broken", "unsolvable, but good solved it"] {
        assert!(warnings.contains(part), "{warnings}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_time_limit_ends_all_descendants_and_keeps_the_last_whole_plan() {
    let lab = Lab::new();
    let escaper = lab.planner("escaper", "(setsid sleep 600 & echo $! > $LAB/pid); sleep 600");
    let anytime = lab.planner("anytime", "cp $LAB/good $1.1; echo '(unst' > $1.2; sleep 600");
    let report = lab.report(&[THREE, &escaper, &anytime, "--time-limit", "2s", "--jobs", "2"]);
    assert_eq!(column(&report, "status"), json!(["timeout", "solved"]));
    assert!(report["runs"][0]["wall_seconds"].as_f64().unwrap() >= 2.0);
    assert!(!lab.is_alive("pid"));
}

#[test]
#[cfg(target_os = "linux")]
fn memory_and_cpu_time_are_those_of_all_processes_together() {
    let lab = Lab::new();
    // Each `dd` holds its 40 MB block for as long as nobody reads it.
    let hog = "dd if=/dev/zero bs=40M count=1 | sleep 600";
    let report =
        lab.report(&[THREE, &lab.planner("hogs", &format!("{hog} & {hog}")), "--memory-limit=64M"]);
    let run = &report["runs"][0];
    assert_eq!(run["status"], "memout");
    assert!(run["peak_memory_bytes"].as_u64().unwrap() > 64 << 20);
    assert!(run["cpu_seconds"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_killed_experiment_takes_its_planner_along_and_resumes() {
    let lab = Lab::new();
    let script = "if [ $2 = 1 ] && [ ! -e $LAB/pid ]; then echo $$ > $LAB/pid; sleep 600; fi
                  echo $2 >> $LAB/made; cp $LAB/good $1";
    let args = [THREE, &lab.planner("p", script), "--seeds", "3"];
    let mut first = lab.command(&args).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| lab.read("pid").ends_with('\n'));
    first.kill().unwrap();
    first.wait().unwrap();
    wait_until(|| !lab.is_alive("pid"));
    assert_eq!(lab.report(&["--report-only"])["summary"]["pending_runs"], 2);
    assert_eq!(column(&lab.report(&args), "status"), json!(["solved", "solved", "solved"]));
    assert_eq!(lab.read("made"), "0\n1\n2\n");
}

#[test]
fn a_store_grows_in_turns_and_refuses_what_would_not_compare() {
    let lab = Lab::new();
    let [a, b] = ["a", "b"].map(|name| lab.planner(name, &format!("printf {name}$2 >> $LAB/made")));
    lab.report(&[THREE, &a]);
    lab.report(&[&b, "--seeds", "2"]);
    assert_eq!(lab.read("made"), "a0b0a1b1");
    lab.refuses(&["--time-limit", "5s"], 36, "60 s");
    lab.refuses(&["-c", "a=--mode fast"], 36, "--discard");
    lab.refuses(&["--discard", "c"], 36, "no configuration");
    lab.report(&["--discard", "b"]);
    assert_eq!(lab.read("made"), "a0b0a1b1b0b1");
}

#[test]
fn a_suites_step_count_is_checked_and_a_changed_task_refused() {
    let lab = Lab::new();
    let problem = fs::read_to_string(THREE).unwrap();
    lab.write("my tasks/domain.pddl", &fs::read_to_string(bundled("domains/blocks.pddl")).unwrap());
    lab.write("my tasks/a.pddl", &problem);
    lab.write("my tasks/b.pddl", &problem);
    let suite = "# two\n'my tasks/domain.pddl' 'my tasks/a.pddl' 6\n'my tasks/b.pddl' 5\n";
    lab.write("suites/s.txt", suite);
    let report = lab.report(&["suites/s.txt", "my tasks"]);
    assert_eq!(column(&report, "problem"), json!(["a", "b"]));
    let expected = json!(["default on my tasks/b: 6 steps, but 5 are listed"]);
    assert_eq!(report["summary"]["warnings"], expected);
    lab.write("my tasks/a.pddl", &problem.replace("(on a b)", ""));
    lab.refuses(&["--seeds", "2"], 31, "changed");
}

#[test]
fn an_outside_validator_gets_our_format_and_is_taken_at_its_word() {
    let lab = Lab::new();
    let steps =
        ["unstack(c,a)", "put-down(c)", "pick-up(b)", "stack(b,c)", "pick-up(a)", "stack(a,b)"];
    let steps: String = (0..).zip(steps).map(|(n, step)| format!("STEP {n}: {step}\n")).collect();
    lab.write("steps", &steps);
    let planner = lab.planner("mpc", "cp $LAB/steps $1");
    for (store, script, status, note) in [
        ("a", "grep -v '^;' $1 | cmp - $LAB/good", "solved", ""),
        ("b", "exit 1", "invalid", "rejects a plan that ours accepts"),
        ("c", "echo 'Bad plan description!'", "invalid", "Bad plan description!"),
        ("d", "echo 'Problem in domain definition!' >&2; exit 255", "unchecked", "in domain"),
    ] {
        lab.write("val.sh", script);
        let report =
            lab.report(&[THREE, &planner, "--validator=sh ./val.sh {plan}", "--store", store]);
        assert_eq!(column(&report, "status"), json!([status]));
        assert!(column(&report, "note").to_string().contains(note), "{report}");
        assert_eq!(lab.read(&format!("{store}/runs/t0-c0-s0/plan.txt")), steps);
    }
}

#[test]
fn a_compressed_problem_is_a_task_that_other_planners_get_unpacked() {
    let lab = Lab::new();
    lab.write("set/domain.pddl", &fs::read_to_string(bundled("domains/blocks.pddl")).unwrap());
    lab.write("set/b.pddl", &fs::read_to_string(THREE).unwrap());
    for name in ["set/a.pddl.gz", "set/b.pddl.gz"] {
        let packed = Command::new("gzip").args(["-c", THREE]).output().unwrap();
        fs::write(lab.path(name), packed.stdout).unwrap();
    }
    let planner = lab.planner("p", "cmp $3 $LAB/set/b.pddl && cp $LAB/good $1");
    let report = lab.report(&["set", &planner]);
    assert_eq!(column(&report, "problem"), json!(["a", "b"]));
    assert_eq!(column(&report, "status"), json!(["solved", "solved"]));
}

#[test]
fn runs_that_only_the_store_asks_for_are_announced() {
    let lab = Lab::new();
    let [a, b] = ["a", "b"].map(|name| lab.planner(name, "true"));
    let other = bundled("problems/hanoi/p01.pddl");
    let messages = |args: &[&str]| stderr(&lab.command(args).assert().success());
    assert!(!messages(&[THREE, &a]).contains("already holds"));
    let added = messages(&[other.to_str().unwrap(), &b]);
    assert!(
        added.contains("1 run for 1 configuration that the store `comparison` already holds (`a`)"),
        "{added}"
    );
    assert!(added.contains("1 task that the store `comparison` already holds (`blocks/three`)"));
    assert!(!messages(&[THREE, &b]).contains("already holds"));
    assert!(!messages(&["--discard", "a"]).contains("already holds"));
}

#[test]
fn discarding_deletes_no_open_file() {
    let lab = Lab::new();
    lab.report(&[THREE, &lab.planner("p", "[ -e $LAB/again ] || cp $LAB/good $1")]);
    let run = lab.path("comparison/runs/t0-c0-s0");
    let lock = fs::File::open(run.join(".lock")).unwrap();
    lab.write("comparison/runs/t0-c0-s0/.nfs0001", "");
    lab.write("again", "");
    assert_eq!(column(&lab.report(&["--discard", "p"]), "status"), json!(["no_plan"]));
    assert_eq!(lock.metadata().unwrap().nlink(), 1);
    assert!(run.join(".nfs0001").exists() && !run.join("plan.txt").exists());
}

#[test]
fn a_configuration_is_redefined_while_another_call_runs_it() {
    let lab = Lab::new();
    let old = lab.planner("p", "touch $LAB/started; until [ -e $LAB/go ]; do sleep 0.05; done");
    let start = |args: &[&str], log: &str| {
        let log = fs::File::create(lab.path(log)).unwrap();
        lab.command(args).stdout(Stdio::null()).stderr(log).spawn().unwrap()
    };
    let mut first = start(&[THREE, &old, "--seeds=6"], "first");
    wait_until(|| lab.path("started").exists());
    let new = "--planner=p=sh -c 'cp $LAB/good {plan}' {problem}";
    let mut second = start(&["--discard=p", new], "second");
    wait_until(|| lab.read("second").contains("waiting for another call to finish p on"));
    lab.write("go", "");
    assert!(first.wait().unwrap().success(), "{}", lab.read("first"));
    assert!(second.wait().unwrap().success(), "{}", lab.read("second"));
    assert_eq!(column(&lab.report(&["--report-only"]), "status"), json!(vec!["solved"; 6]));
}

#[test]
fn mistakes_are_refused_before_anything_is_written() {
    let lab = Lab::new();
    lab.write("lone/p.pddl", &fs::read_to_string(THREE).unwrap());
    lab.write("suite.txt", "\nmissing.pddl\n");
    lab.refuses(&[THREE, "-c", "plian"], 36, "plian");
    lab.refuses(&[THREE, "-c", "x=-dtop many"], 36, "many");
    lab.refuses(&[THREE, "--planner", "x=no-such-planner {problem}"], 36, "no-such-planner");
    lab.refuses(&["nothing/*.pddl"], 31, "nothing/*.pddl");
    lab.refuses(&["lone"], 31, "no domain file");
    lab.refuses(&["suite.txt"], 31, "suite.txt:2:1");
    lab.refuses(&[THREE, "--store", "lone"], 31, "neither a store nor empty");
    lab.refuses(&[], 31, "no store");
    assert!(!lab.path("comparison").exists());
}

#[test]
fn names_stay_text_in_commands_and_reports() {
    let lab = Lab::new();
    let folder = "=<b>|$(echo x)";
    for (name, source) in [("domain", bundled("domains/blocks.pddl")), ("p", THREE.into())] {
        lab.write(&format!("{folder}/{name}.pddl"), &fs::read_to_string(source).unwrap());
    }
    let planner = "--planner=<b>=sh -c 'test -f {problem} && cp $LAB/good {plan}'";
    let report = lab.report(&[folder, planner, &lab.planner("other", "true")]);
    assert_eq!(column(&report, "status"), json!(["solved", "no_plan"]));
    let page = lab.read("comparison/report.html");
    assert!(page.contains("&lt;b&gt;") && !page.contains("<b>"));
    assert!(lab.read("comparison/runs.csv").contains(",'=<b>"));
    assert!(lab.read("comparison/report.md").contains(r"=\<b\>\|"));
}

#[test]
fn slurm_gets_an_array_whose_jobs_fill_the_store() {
    let lab = Lab::new();
    lab.slurm(1001);
    let planner = lab.planner("p", "printf $2 >> $LAB/made; cp $LAB/good $1");
    let mut submit = lab.command(&[THREE, &planner, "--store=it's", "--seeds=3", "--jobs=2"]);
    submit.args(["--slurm", "--sbatch", "--partition=short"]);
    assert!(stderr(&submit.assert().success()).contains("job 42"));
    assert!(lab.read("job").contains("--array=0-2%2"));
    assert!(lab.read("calls").contains("--partition=short"));
    for index in ["2", "0", "2"] {
        let mut job = Command::new("sh");
        job.arg(lab.path("job")).env("LAB", lab.0.path()).env("SLURM_ARRAY_TASK_ID", index);
        job.assert().success();
    }
    assert_eq!(lab.read("made"), "20");
    assert_eq!(column(&lab.report(&["--store=it's", "--report-only"]), "seed"), json!([0, 2]));
}

#[test]
fn a_failed_slurm_job_costs_only_its_own_run() {
    let lab = Lab::new();
    lab.slurm(2);
    lab.write("fails", "t0-c0-s1");
    let planner = lab.planner("p", "cp $LAB/good $1");
    let wait = ["--slurm", "--sbatch=--wait", "--jobs=1"];
    let done =
        lab.command(&[THREE, &planner, "--seeds=5", "--format=json"]).args(wait).assert().code(32);
    assert!(stderr(&done).contains("1 of the runs stay pending"));
    let report = serde_json::from_slice(&done.get_output().stdout).unwrap();
    assert_eq!(column(&report, "seed"), json!([0, 2, 3, 4]));
    assert_eq!(
        lab.read("calls"),
        "1 --parsable --wait\n1 --parsable --wait\n0 --parsable --wait\n"
    );
    lab.write("fails", "");
    assert_eq!(column(&lab.report(&wait), "seed"), json!([0, 1, 2, 3, 4]));
    lab.program("sbatch", "echo 'invalid partition' >&2; exit 1");
    lab.refuses(&["--seeds=6", "--slurm", "--sbatch=--wait"], 32, "invalid partition");
}

#[test]
fn arrays_follow_the_sites_limit_even_if_it_is_not_told() {
    for (limit, is_told, seeds, expected) in [
        (1500, true, "1600", "1499 --parsable\n99 --parsable --dependency=afterany:42\n"),
        (3, false, "4", "1 --parsable\n1 --parsable --dependency=afterany:42\n"),
        (0, true, "2", "single --parsable\nsingle --parsable --dependency=afterany:42\n"),
    ] {
        let lab = Lab::new();
        lab.slurm(limit);
        if !is_told {
            lab.program("scontrol", "exit 1");
        }
        lab.command(&[THREE, "--slurm", "--jobs=2", "--seeds", seeds]).assert().success();
        assert_eq!(lab.read("calls"), expected);
    }
}

#[test]
fn a_job_asks_for_enough_memory_unless_the_user_asks_otherwise() {
    let lab = Lab::new();
    lab.slurm(1001);
    let submit = |option: &str| {
        let args = [THREE, "--memory-limit=30G", "--slurm", "--sbatch", option];
        (stderr(&lab.command(&args).assert().success()), lab.read("job"))
    };
    // 15/16 of 32 GB are the limit, and 512 MB are spare.
    assert!(submit("--mem-bind=local").1.contains("--mem=33280M\n#SBATCH --cpus-per-task=1\n"));
    for option in ["--mem-per-cpu=40G", "--mem-per-gpu=40G"] {
        let (messages, job) = submit(option);
        assert!(!job.contains("--mem") && !messages.contains("warning"), "{messages}{job}");
    }
    assert!(!submit("--cpus-per-gpu=2").1.contains("--cpus-per-task"));
    assert!(submit("--mem-per-cpu=30G").0.contains("30720 MB; with less than 33280 MB"));
}

/// The fixture stands for the stores that users have, and must never be rewritten. Its times and
/// memory are made-up round numbers, and its task files do not exist.
#[test]
fn a_version_1_store_alone_gives_its_report() {
    let lab = Lab::new();
    let mut copy = Command::new("cp");
    copy.arg("-R").arg(bundled("tests/fixtures/store-v1")).arg(lab.path("comparison"));
    copy.assert().success();
    let summary = &lab.report(&["--report-only"])["summary"];
    assert_eq!(summary["domains"]["gripper"]["solved"], json!([1.0, 2.0]));
    assert_eq!(summary["outcomes"]["timeout"], json!([1, 0]));
    assert_eq!(summary["measures"]["steps"], json!([13.0, 17.0]));
    assert_eq!(summary["measures"]["conflicts"], json!([1.0 + 186.0, null]));
    // Times: 0.1 (for 0.01) / 0.2 and 0.5 / 4. Memory: 32 (for 8) / 64 and 64 / 128.
    for (figure, expected) in [("time", 0.25), ("memory", 0.5), ("plan_length", 1.0)] {
        let ratio = |pair: usize| summary["ratios"][pair][figure].as_f64().unwrap();
        assert!((ratio(0) - expected).abs() < 1e-9, "{figure}");
        assert!((ratio(1) - 1.0 / expected).abs() < 1e-9, "{figure}");
    }

    lab.write("comparison/runs/t0-c0-s0/result.json", "{\n\"status\": 7");
    lab.refuses(&["--report-only"], 31, "t0-c0-s0/result.json:2:");
    lab.write("comparison/experiment.json", "{\"version\": 2}");
    lab.refuses(&["--report-only"], 31, "version 2");
}
