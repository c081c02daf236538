//! Whole processes, timed and cross-checked by `sccbench run --solver`. None prints its model.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use super::Figures;

pub fn measure(file: &Path) -> Figures {
    let program = env!("CARGO_BIN_EXE_sccbench");
    let results = tempfile::tempdir().unwrap();
    let mut run = Command::new(program);
    run.arg("run").arg(file).arg("--out").arg(results.path());
    let samples = match file.metadata().unwrap().len() {
        ..1_000_000 => "21",
        1_000_000..100_000_000 => "3",
        _ => "1",
    };
    run.args(["--algorithms", "hybrid", "--jobs", "1", "--samples", samples]);
    run.args([
        "--solver",
        &format!("solve={} solve --no-model {{}}", shlex::try_quote(program).unwrap()),
    ]);
    run.args(["--solver", "cadical=cadical -q -n {}"]);
    run.args(["--solver", "cryptominisat=cryptominisat5 --verb 0 --printsol 0 {}"]);
    let output = run.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut figures = Figures::new();
    for row in csv::Reader::from_path(results.path().join("summary.csv")).unwrap().deserialize() {
        let row: HashMap<String, String> = row.unwrap();
        if row["kind"] == "solver" {
            let millions = |column: &str| row[column].parse::<f64>().unwrap() / 1e6;
            figures.insert(row["algorithm"].clone(), millions("median_ns"));
            figures.insert(format!("{} memory", row["algorithm"]), millions("peak_rss_bytes"));
        }
    }
    figures
}
