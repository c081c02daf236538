//! What every later release must still open and speak. Never regenerate these fixtures.

use crate::support::{SAT, Sandbox, project};

fn with_version_1() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!("cp -r '{}' v1", project("tests/fixtures/results-v1").display()))
        .exits(0);
    sandbox
}

#[test]
fn results_of_format_version_1_open_whole() {
    let sandbox = with_version_1();
    let counts = "5 instances: 2 SAT, 1 UNSAT, 0 unknown, 1 plain graph, 1 failed";
    sandbox.run("report v1").exits(0).prints(counts).prints("tarjan-iterative").prints("cadical");
    sandbox.run("compare v1 v1").exits(3).prints("all 4").prints("Fails in both: refused.cnf");
    sandbox.run("merge v1 --out merged").exits(3).prints(counts);
    for file in ["instances", "summary", "histograms", "samples"] {
        let [old, new] =
            ["v1", "merged"].map(|folder| sandbox.rows(&format!("{folder}/{file}.csv")));
        assert_eq!(old.len(), new.len());
        assert!(
            old.iter()
                .zip(&new)
                .all(|(old, new)| old.iter().all(|(column, cell)| new[column] == *cell)),
            "{file}"
        );
    }
}

#[test]
fn added_columns_and_keys_are_ignored() {
    let sandbox = with_version_1();
    sandbox.shell(r#"sed -i 's/$/,extra/' v1/*.csv; sed -i '1a "later": 1,' v1/run.json"#).exits(0);
    sandbox.run("merge v1 --out merged").exits(3).prints("5 instances");
}

#[test]
fn a_newer_format_version_is_refused() {
    let sandbox = with_version_1();
    sandbox.write("v1/run.json", r#"{"format_version": 2}"#);
    sandbox.write("x.cnf", SAT);
    for command in
        ["report v1", "compare v1 v1", "merge v1 --out merged", "run x.cnf --out v1 --resume"]
    {
        sandbox.run(command).exits(2).says("version 2 is newer than this build reads");
    }
}

#[test]
fn the_reference_run_opens() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("cp -r '{}' run", project("results/reference").display())).exits(0);
    sandbox.run("report run").exits(0).prints(" 0 failed");
}

/// A worker's replies may gain keys, but those of version 1 keep their names and values.
#[test]
fn a_worker_speaks_protocol_version_1() {
    fn contains(reply: &serde_json::Value, part: &serde_json::Value) -> bool {
        match part.as_object() {
            Some(part) => {
                reply.is_object() && part.iter().all(|(key, value)| contains(&reply[key], value))
            }
            None => reply == part || (part == "any" && !reply.is_null()),
        }
    }
    let sandbox = Sandbox::with(&[("x.cnf", SAT)]);
    let transcript = std::fs::read_to_string(project("tests/fixtures/worker-v1.txt")).unwrap();
    let side =
        |mark: &'static str| transcript.lines().filter_map(move |line| line.strip_prefix(mark));
    sandbox.write("requests", side("> ").map(|line| format!("{line}\n")).collect::<String>());
    let outcome = sandbox.shell("sccbench worker --protocol 1 <requests");
    let replies: Vec<&str> = outcome
        .exits(0)
        .stdout
        .lines()
        .filter_map(|line| line.strip_prefix("@sccbench "))
        .collect();
    assert_eq!(replies.len(), side("< ").count());
    for (reply, expected) in replies.into_iter().zip(side("< ")) {
        assert!(
            contains(
                &serde_json::from_str(reply).unwrap(),
                &serde_json::from_str(expected).unwrap()
            ),
            "{reply}\n{expected}"
        );
    }
    sandbox.run("worker --protocol 99").exits(2).says("speaks worker protocol 1");
}
