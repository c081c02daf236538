//! Encodings have exactly the solutions of their puzzles.

use crate::support::{Sandbox, count_models, formula, project};

#[test]
fn queens_have_the_known_numbers_of_solutions() {
    let sandbox = Sandbox::new();
    for (n, solutions) in (1..=8).zip([1, 0, 0, 2, 10, 4, 40, 92]) {
        let formula = formula(&sandbox.run(&format!("encode queens {n}")).exits(0).stdout);
        assert_eq!((formula.variables(), count_models(&formula)), (n * n, solutions));
    }
}

#[test]
fn an_empty_small_sudoku_has_288_solutions_however_it_is_written() {
    let sandbox = Sandbox::new();
    for text in [".".repeat(16), "0 0 | 0 0\r\n".repeat(4), ",,,\n".repeat(4), "\t\t\t\n".repeat(4)]
    {
        sandbox.write("sudoku.txt", &text);
        assert_eq!(
            count_models(&formula(&sandbox.run("encode sudoku sudoku.txt").exits(0).stdout)),
            288,
            "{text:?}"
        );
    }
}

#[test]
fn star_battle_with_rows_as_regions_counts_permutations_without_neighbours() {
    // Hertzsprung's problem: 14 for five rows.
    let sandbox = Sandbox::with(&[("rows.txt", "AAAAA\nBBBBB\nCCCCC\nDDDDD\nEEEEE\n")]);
    assert_eq!(
        count_models(&formula(&sandbox.run("encode star-battle rows.txt").exits(0).stdout)),
        14
    );
}

#[test]
fn bad_boards_are_refused_with_their_line() {
    let sandbox = Sandbox::with(&[
        ("short", "1...\n...\n....\n....\n"),
        ("digit", "....\n....\n.5..\n....\n"),
        ("one", "AA\nAA\n"),
    ]);
    sandbox.run("encode sudoku short").exits(2).says("short:2: this row has 3 cells");
    sandbox.run("encode sudoku digit").exits(2).says("digit:3: '5' is no digit from 1 to 4");
    sandbox.run("encode star-battle one").exits(2).says("one:1: 1 regions");
    sandbox.run("encode star-battle short").exits(2).says("short:2: expected a region");
}

#[test]
fn decode_prints_a_board_or_names_and_refuses_a_false_model() {
    let sandbox = Sandbox::with(&[
        ("right", "-1 2 -3 -4 -5 -6 -7 8 9 -10 -11 -12 -13 -14 15 -16"),
        ("wrong", "v 1 2 0"),
    ]);
    sandbox.run("encode queens 4 --out q.cnf").exits(0);
    assert_eq!(
        sandbox.run("decode q.cnf right").exits(0).stdout,
        ". Q . .\n. . . Q\nQ . . .\n. . Q .\n"
    );
    sandbox.run("decode q.cnf wrong").exits(1).says("is falsified");
    let named = "sccbench encode formula --text 'rain & !sun' --form cnf --out f.cnf; (sccbench solve f.cnf || true) | sccbench decode f.cnf -";
    assert_eq!(sandbox.shell(named).exits(0).stdout, "rain = true\nsun = false\n");
    let plain = project("instances/examples/unsat.cnf");
    sandbox
        .run(&format!("decode '{}' right", plain.display()))
        .exits(2)
        .says("no comment names a board");
}

#[test]
fn a_hexadecimal_sudoku_does_not_lose_its_zeros() {
    let board = |blank: &str| format!("0F{}", blank.repeat(254));
    let sandbox = Sandbox::with(&[("hex", &board(".")), ("zeros", &board("0"))]);
    sandbox.run("encode sudoku hex").exits(2).says("hex:1: 0 stands beside another mark");
    sandbox.run("encode sudoku zeros").exits(0);
}

#[test]
fn a_constant_decodes_to_no_lines() {
    let sandbox = Sandbox::with(&[("model", "1")]);
    sandbox.run("encode formula --text true --out true.cnf").exits(0);
    assert_eq!(sandbox.run("decode true.cnf model").exits(0).stdout, "");
}
