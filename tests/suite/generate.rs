//! Each family has its shape, and a seed always gives the same bytes.

use crate::support::{Sandbox, formula, number};

#[test]
fn each_family_has_its_shape() {
    let sandbox = Sandbox::new();
    // Verdict, clauses, components and the largest.
    let cases = [
        ("chain", "sat 29 60 1"),
        ("chain --shuffle", "sat 29 60 1"),
        ("cycle", "sat 30 2 30"),
        ("cycle --shuffle", "sat 30 2 30"),
        ("star", "sat 29 60 1"),
        ("clusters --size 8", "sat 63 8 8"),
        ("complete", "unsat 1740 1 60"),
        ("complete --tautologies", "unsat 1770 1 60"),
    ];
    for (place, (family, _)) in cases.iter().enumerate() {
        sandbox.run(&format!("generate {family} --variables 30 --out in/{place}.cnf")).exits(0);
    }
    sandbox.run("run in --out out --strict --samples 1 --algorithms pearce").exits(0);
    assert_eq!(
        sandbox.cells("out/instances.csv", "verdict,clauses,components,largest_component"),
        cases.map(|case| case.1)
    );
}

#[test]
fn planted_is_sat_and_contradiction_is_unsat_for_any_seed() {
    let sandbox = Sandbox::new();
    for (seed, variables) in [2, 3, 4, 9, 50, 200].into_iter().enumerate() {
        let flags = format!("--variables {variables} --seed {seed}");
        sandbox
            .run(&format!("generate planted --ratio 9 {flags} --out in/sat/{seed}.cnf"))
            .exits(0);
        sandbox
            .run(&format!(
                "generate contradiction --ratio 0.{seed} {flags} --out in/unsat/{seed}.cnf"
            ))
            .exits(0);
    }
    sandbox.run("run in --out out --strict --samples 1 --algorithms pearce").exits(0);
    let rows = sandbox.rows("out/instances.csv");
    assert_eq!(rows.len(), 12);
    assert!(
        rows.iter()
            .all(|row| row["instance"].starts_with(&row["verdict"]) && number(row, "clauses") > 0)
    );
}

/// The files in `instances/` name the command that made them, so they pin every generator.
#[test]
fn the_shipped_instances_are_what_their_commands_generate() {
    let (sandbox, mut checked) = (Sandbox::new(), 0);
    for row in sandbox.rows(crate::support::project("instances/expected.csv").to_str().unwrap()) {
        let text =
            std::fs::read_to_string(crate::support::project("instances").join(&row["instance"]))
                .unwrap();
        if let Some(command) = text.lines().next().unwrap().strip_prefix("c sccbench ") {
            assert!(sandbox.run(command).exits(0).stdout == text, "{command}");
            checked += 1;
        }
    }
    assert!(checked > 20);
}

#[test]
fn seeds_differ_and_bad_settings_are_refused() {
    let sandbox = Sandbox::new();
    let [first, second] = [1, 2].map(|seed| {
        formula(&sandbox.run(&format!("generate random --ratio 0.5 --seed {seed}")).stdout)
    });
    assert_eq!((first.clause_count(), first.variables()), (500, 1000));
    assert_ne!(first, second);
    sandbox.run("generate star --shuffle").exits(2).says("--shuffle does not apply");
    sandbox.run("generate random --variables 1").exits(2).says("--variables 2 or more");
    sandbox.run("generate complete --variables 100000").exits(2).says("past the limit");
}
