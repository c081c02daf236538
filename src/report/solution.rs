//! The answer to one formula, as SAT competitions want it and as a person can follow it.

use std::io::{self, Write};

use crate::cnf::{Assignment, Formula, Lit};
use crate::formats::DimacsWriter;
use crate::generate::Legend;
use crate::twosat::{Answer, Refutation};

/// Competitions allow 4096 characters a line; this keeps to a terminal's width.
const LINE_WIDTH: usize = 78;

pub(crate) fn status_line(answer: &Answer) -> &'static str {
    match answer {
        Answer::Sat(_) => "s SATISFIABLE",
        Answer::Unsat(_) => "s UNSATISFIABLE",
        Answer::Unknown(_) => "s UNKNOWN",
    }
}

pub(crate) fn write_model(out: &mut impl Write, model: &Assignment) -> io::Result<()> {
    let (mut line, mut digits) = (String::from("v"), itoa::Buffer::new());
    for number in model.literals().map(Lit::to_dimacs).chain([0]) {
        let number = digits.format(number);
        if line.len() + 1 + number.len() > LINE_WIDTH {
            writeln!(out, "{line}")?;
            line.truncate(1);
        }
        line.push(' ');
        line.push_str(number);
    }
    writeln!(out, "{line}")
}

/// Such as `(1 -2)`, as in the file.
pub(crate) fn clause_text(formula: &Formula, index: usize) -> String {
    let literals = formula.clause(index).unwrap_or_default().iter().map(Lit::to_string);
    format!("clause {} ({})", index + 1, literals.collect::<Vec<_>>().join(" "))
}

/// As comment lines, so that the output stays a solver's.
pub(crate) fn write_explanation(
    out: &mut impl Write,
    formula: &Formula,
    answer: &Answer,
    legend: &Legend,
) -> io::Result<()> {
    let steps = match answer {
        Answer::Sat(_) => {
            return writeln!(
                out,
                "c No literal both implies its negation and follows from it, so there is a model."
            );
        }
        Answer::Unknown(_) => {
            return writeln!(
                out,
                "c The clauses of one or two literals have a model. Only a full solver can decide the rest."
            );
        }
        Answer::Unsat(Refutation::EmptyClause(clause)) => {
            return writeln!(out, "c Clause {} is empty, so nothing satisfies it.", clause + 1);
        }
        Answer::Unsat(Refutation::Cycle(steps)) => steps,
    };
    let Some(first) = steps.first() else { return Ok(()) };
    let label = |lit: Lit| legend.label(lit);
    let chain: Vec<String> =
        [first.from].into_iter().chain(steps.iter().map(|step| step.to)).map(label).collect();
    writeln!(
        out,
        "c {} can be neither true nor false: each implies the other.",
        label(first.from)
    )?;
    writeln!(out, "c {}", chain.join(" ⇒ "))?;
    let width = chain.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    for (step, labels) in steps.iter().zip(chain.windows(2)) {
        writeln!(
            out,
            "c   {:>width$} ⇒ {:width$}  by {}",
            labels[0],
            labels[1],
            clause_text(formula, step.clause)
        )?;
    }
    Ok(())
}

pub(crate) fn write_proof(out: impl Write, refutation: &Refutation) -> io::Result<()> {
    let mut writer = DimacsWriter::new(out);
    refutation.lemmas().iter().try_for_each(|lemma| writer.clause(lemma))?;
    writer.finish()
}

/// The variables keep their numbers.
pub(crate) fn write_core(
    out: impl Write,
    formula: &Formula,
    refutation: &Refutation,
) -> io::Result<()> {
    let mut core = Formula::new(formula.variables());
    refutation
        .core()
        .into_iter()
        .filter_map(|index| formula.clause(index))
        .for_each(|clause| core.push(clause));
    DimacsWriter::new(out).formula(&core)
}
