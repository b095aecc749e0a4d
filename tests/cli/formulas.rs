//! `encode`, `sat` and `decode`, alone and chained.

use serde_json::json;

use crate::sandbox::{BINARY, EASY, Sandbox};

/// One pigeon more than holes: unsatisfiable, and hard for resolution.
pub fn pigeonhole(holes: usize) -> String {
    let var = |pigeon: usize, hole: usize| pigeon * holes + hole + 1;
    let mut clauses = Vec::new();
    for pigeon in 0..=holes {
        clauses.push((0..holes).map(|hole| format!("{} ", var(pigeon, hole))).collect());
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |it| (other, it))) {
            clauses.push(format!("-{} -{} ", var(pigeon, hole), var(other, hole)));
        }
    }
    format!("p cnf {} {}\n{}0\n", (holes + 1) * holes, clauses.len(), clauses.join("0\n"))
}

#[test]
fn sat_follows_the_competition() {
    let sandbox = Sandbox::new();
    sandbox.write("yes.cnf", "p cnf 2 2\n1 2 0\n-1 0\n");
    sandbox.write("no.cnf", &pigeonhole(4));
    sandbox.write("bad.cnf", "p cnf 1 1\n1 x 0\n");
    for engine in ["cdcl", "dpll"] {
        let run = |file| sandbox.run(&format!("sat {file} --engine {engine}"));
        assert_eq!(run("yes.cnf").exits(10).stdout, "s SATISFIABLE\nv -1 2 0\n");
        assert_eq!(run("no.cnf").exits(20).stdout, "s UNSATISFIABLE\n");
    }
    assert_eq!(sandbox.run("sat yes.cnf --json").exits(10).json("sat")["model"], json!([-1, 2]));
    sandbox.run("sat no.cnf --json --proof proof").exits(20).json("unsat");
    assert!(sandbox.read("proof").lines().any(|line| line == "0"));
    sandbox.run("sat bad.cnf --json").exits(31).says("bad.cnf:2:3").json("input_error");
}

#[test]
fn a_model_of_the_encoding_decodes_to_a_valid_plan() {
    let sandbox = Sandbox::new();
    for (mode, least) in [("steps", 7), ("actions", 11)] {
        for (horizon, answer, decoded) in [(0, 20, 12), (least - 1, 20, 12), (least + 1, 10, 0)] {
            let formula = format!("{EASY} --mode {mode} --horizon {horizon}");
            sandbox
                .shell(&format!("satplan encode {formula} | satplan sat - > model"))
                .exits(answer);
            sandbox.run(&format!("decode {formula} model -o {mode}")).exits(decoded);
        }
        sandbox.run(&format!("validate {EASY} {mode}")).exits(0);
    }
}

#[test]
fn a_model_of_another_formula_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("satplan encode {EASY} --horizon 7 | satplan sat - > model")).exits(10);
    sandbox.run(&format!("decode {EASY} --horizon 8 model")).exits(31).says("model");
    sandbox.write("model", "s UNKNOWN\n");
    sandbox.run(&format!("decode {EASY} --horizon 7 model")).exits(31).says("no answer");
}

#[test]
fn an_unsolvable_task_gets_an_unsatisfiable_formula() {
    let sandbox = Sandbox::with_lamp("", "(lit)");
    sandbox.run("encode domain.pddl problem.pddl --horizon 3 -o f --varf v").exits(0);
    sandbox.run("sat f -varf v -fonly").exits(20);
}

#[test]
fn an_external_solver_is_used_but_its_models_are_checked() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{EASY} --solver '\"{BINARY}\" sat'")).exits(0).prints("; steps = 7");
    sandbox.write("liar.sh", "echo s SATISFIABLE; echo v 1 0");
    assert_eq!(sandbox.run(&format!("{EASY} --solver 'sh liar.sh'")).exits(32).stdout, "");
    sandbox.run(&format!("{EASY} --solver ./absent")).exits(36).says("absent");
}
