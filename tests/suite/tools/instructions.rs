//! The gate under Valgrind.

use crate::support::Sandbox;

#[test]
#[ignore = "needs Valgrind: run scripts/integration.sh"]
fn instruction_counts_repeat_and_show_added_work() {
    let sandbox = Sandbox::new();
    sandbox.run("generate random --variables 300 --out in/a.cnf").exits(0);
    ["work-0", "heap", "work-20"].iter().for_each(|name| sandbox.link("slowed", name));
    let gate = "gate in --baseline work-0 --metric instructions --threshold 1% --algorithms tarjan-iterative,gabow --json out.json";
    let changes = || {
        let json: serde_json::Value = serde_json::from_str(&sandbox.read("out.json")).unwrap();
        [0, 1].map(|place| json["algorithms"][place]["change"].as_f64().unwrap().abs())
    };
    // The state of the heap differs from process to process, so the allocator must not count.
    sandbox.run(&format!("{gate} --candidate heap")).exits(0);
    assert!(changes()[1] < 0.0001 && changes()[0] < 0.001);
    sandbox
        .run(&format!("{gate} --candidate work-20"))
        .exits(4)
        .prints("REGRESSION: tarjan-iterative is slower.");
    assert!(changes()[1] < 0.001);
}
