//! `compare` and the ranking, on runs whose times are set by hand.

use crate::support::{Row, Sandbox};

/// Copies the run in `base`, and gives each row the median that `median` returns, with no spread.
fn retimed(sandbox: &Sandbox, name: &str, median: impl Fn(&Row) -> u64) {
    sandbox.shell(&format!("rm -rf {name}; cp -r base {name}")).exits(0);
    let mut writer = csv::Writer::from_path(sandbox.path(format!("{name}/summary.csv"))).unwrap();
    let rows = sandbox.rows("base/summary.csv");
    writer.write_record(rows[0].keys()).unwrap();
    for mut row in rows {
        let ns = median(&row).to_string();
        row.extend(["p25_ns", "median_ns", "p75_ns"].map(|column| (column.to_owned(), ns.clone())));
        writer.write_record(row.values()).unwrap();
    }
    writer.flush().unwrap();
}

/// Ten formulas, with a run in `base`, and the same with every median at 10 µs in `old`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for place in 1..=10 {
        sandbox.write(format!("in/{place}.cnf"), format!("p cnf {place} 0\n"));
    }
    sandbox
        .run("run in --out base --samples 3 --jobs 1 --algorithms hybrid,pearce,kosaraju-skew")
        .exits(0);
    retimed(&sandbox, "old", |_| 10_000);
    sandbox
}

#[test]
fn findings_follow_the_thresholds() {
    let sandbox = sandbox();
    let compare = |pearce_ns: u64, flags: &str| {
        retimed(
            &sandbox,
            "new",
            |row| if row["algorithm"] == "pearce" { pearce_ns } else { 10_000 },
        );
        sandbox.run(&format!("compare old new {flags}"))
    };
    compare(11_000, "").exits(0).prints("PASSED").prints("were not paired");
    compare(11_000, "--threshold 5%").exits(4).prints("REGRESSION: pearce is slower");
    compare(20_000, "").exits(4).prints("+100.0%");
    compare(5_000, "").exits(0).prints("faster");
    compare(12_000, "--threshold 20%").exits(0).prints("INCONCLUSIVE");
    compare(12_000, "--threshold 20% --fail-on-inconclusive").exits(3);
    compare(10_000, "--threshold 5").exits(2).says("such as 5%");

    retimed(&sandbox, "new", |row| {
        if row["algorithm"] == "pearce" && row["instance"] == "7.cnf" { 40_000 } else { 10_000 }
    });
    sandbox.run("compare old new").exits(4).prints("7.cnf");
    sandbox.run("compare old new --floor 50000").exits(0);
}

#[test]
fn instances_are_matched_by_content() {
    let sandbox = sandbox();
    sandbox.shell("mv in/1.cnf in/renamed.cnf; echo 'p cnf 77 0' >in/2.cnf").exits(0);
    sandbox.run("run in --out new --samples 3 --jobs 1 --algorithms hybrid,gabow").exits(0);
    let outcome = sandbox.run("compare old new --threshold 1000000%");
    outcome
        .exits(0)
        .prints("all 9")
        .prints("Added instances (1): 2.cnf")
        .prints("Removed instances (1): 2.cnf");
    outcome.prints("Added algorithms (1): gabow").prints("Removed algorithms (2)");
    sandbox.run("run in/2.cnf --out apart --samples 3 --jobs 1").exits(0);
    sandbox.run("compare old apart").exits(2).prints("no times were compared");
}

#[test]
fn failures_count_with_nothing_to_compare_them_to_and_so_does_an_unfinished_run() {
    let sandbox = sandbox();
    let compare = "compare old new --threshold 100000000%";
    for (fault, run_code, code) in [("merged", 1, 1), ("panics", 3, 4)] {
        sandbox
            .run_faulty(&format!(
                "run in --out new --force --samples 3 --jobs 1 --algorithms hybrid,{fault}"
            ))
            .exits(run_code);
        sandbox.run(compare).exits(code).prints(&format!("{fault} on 1.cnf"));
    }
    retimed(&sandbox, "new", |_| 10_000);
    sandbox.write(
        "new/run.json",
        sandbox.read("new/run.json").replace("\"complete\": true", "\"complete\": false"),
    );
    sandbox.run(compare).exits(3).prints("unfinished");
}

#[test]
fn the_headline_names_a_quicker_algorithm_that_failed() {
    let sandbox = sandbox();
    retimed(&sandbox, "new", |row| if row["algorithm"] == "hybrid" { 1000 } else { 4000 });
    sandbox.shell("sed -i '2s/,ok,/,timeout,/' new/summary.csv").exits(0);
    sandbox.run("report new").exits(0).prints("vs first");
    assert!(
        sandbox
            .read("new/report.html")
            .contains("hybrid takes 0.25× as long where it finishes, but it failed on 1 instance.")
    );
}

#[test]
fn unlike_runs_are_not_judged_unless_asked() {
    let sandbox = sandbox();
    for (edit, cause) in [
        (r#"s/"jobs": 1/"jobs": 2/"#, "job counts (1 against 2)"),
        (r#"s/"cores": /"cores": 9/"#, "machines ("),
    ] {
        retimed(&sandbox, "new", |_| 90_000);
        sandbox.shell(&format!("sed -i '{edit}' new/run.json")).exits(0);
        sandbox.run("compare old new").exits(2).says(cause);
        sandbox.run("compare old new --allow-unlike").exits(4).prints(cause);
    }
    sandbox.shell("sed -i 's/,ok,sat,/,ok,unsat,/' new/instances.csv").exits(0);
    sandbox.run("compare old new").exits(1).prints("the answer changed");
}

#[test]
fn the_ranking_shows_ties_and_compares_on_shared_instances() {
    let sandbox = sandbox();
    // A slow graph that kosaraju-skew leaves out must not make it look better.
    sandbox.write("in/graph.txt", "1 2\n2 3\n3 9\n");
    sandbox
        .run("run in --out base --force --samples 3 --algorithms hybrid,pearce,kosaraju-skew")
        .exits(0);
    retimed(&sandbox, "new", |row| {
        let ns = [("hybrid", 1000), ("pearce", 1010), ("kosaraju-skew", 1500)]
            .into_iter()
            .find(|(name, _)| *name == row["algorithm"]);
        ns.unwrap().1 * if row["instance"] == "graph.txt" { 1_000_000 } else { 1 }
    });
    let expected = "\
rank  algorithm      vs best  95% interval  fastest on
1=    hybrid           1.00×             -    11 of 11
1=    pearce           1.01×  0.98 to 1.04     0 of 11
3     kosaraju-skew    1.50×  1.45 to 1.55     0 of 10
";
    sandbox.run("report new").exits(0).prints(expected);
    assert!(
        sandbox.read("new/report.html").contains("<h1>hybrid and pearce are tied for fastest</h1>")
    );

    sandbox.run("run in --out base --force --samples 1 --algorithms hybrid,pearce").exits(0);
    retimed(&sandbox, "new", |row| if row["algorithm"] == "hybrid" { 1000 } else { 9000 });
    sandbox.run("report new").exits(0).prints("2     pearce").prints("no lead is certain");
}

#[test]
fn a_file_that_was_damaged_between_the_runs_is_a_new_failure() {
    let sandbox = sandbox();
    sandbox.write("in/2.cnf", "p cnf 2 2\n1 x 0\n");
    sandbox.run("run in --out new --samples 3 --jobs 1 --algorithms hybrid").exits(3);
    sandbox.run("compare old new --threshold 100000000%").exits(4).prints("2.cnf:2:");
}

#[test]
fn an_algorithm_that_finished_nothing_has_no_rank() {
    let sandbox = sandbox();
    sandbox.shell("sed -i 's/,pearce,ok,/,pearce,timeout,/' base/summary.csv").exits(0);
    sandbox.run("report base").exits(0).prints("\n-     pearce");
}
