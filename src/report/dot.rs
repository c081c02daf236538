//! A graph and its components, in Graphviz's DOT language.

use std::collections::{BTreeSet, HashSet};
use std::io::{self, Write};

use crate::cnf::Lit;
use crate::escape::dot_label;
use crate::graph::Graph;
use crate::scc::Components;
use crate::twosat::{Answer, Refutation};

/// Blue and vermilion, which colour-blind readers can tell apart too.
const TRUE_STYLE: &str = r##"fillcolor="#bfe0f5" color="#0072b2" penwidth=2"##;
const CONFLICT_STYLE: &str = r##"fillcolor="#f9d7bd" color="#d55e00" penwidth=2"##;
const CONFLICT_EDGE_STYLE: &str = r##" [color="#d55e00" penwidth=2.5]"##;

/// A component's label in a condensed drawing lists no more members than this.
const MOST_MEMBERS: usize = 6;

pub(crate) struct Drawing<'a> {
    pub graph: &'a Graph,
    /// In topological order.
    pub components: &'a Components,
    /// `None` for a plain graph.
    pub answer: Option<&'a Answer>,
    pub label: &'a dyn Fn(u32) -> String,
}

impl Drawing<'_> {
    fn members(&self) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.components.count()];
        for (node, &id) in self.graph.nodes().zip(self.components.ids()) {
            members[id as usize].push(node);
        }
        members
    }

    /// The distinct edges between nodes, or with `condense` between distinct components.
    pub fn edges(&self, condense: bool) -> impl Iterator<Item = [u32; 2]> {
        let all = self
            .graph
            .nodes()
            .flat_map(|from| self.graph.successors(from).iter().map(move |&to| [from, to]));
        let place =
            move |node: u32| if condense { self.components.ids()[node as usize] } else { node };
        let mut seen = HashSet::new();
        all.map(move |edge| edge.map(place))
            .filter(move |&[from, to]| !(condense && from == to) && seen.insert([from, to]))
    }

    fn conflict_edges(&self) -> BTreeSet<[u32; 2]> {
        let Some(Answer::Unsat(Refutation::Cycle(steps))) = self.answer else {
            return BTreeSet::new();
        };
        steps.iter().map(|step| [step.from.node(), step.to.node()]).collect()
    }

    fn style(&self, node: u32, conflict: &BTreeSet<[u32; 2]>) -> &'static str {
        match self.answer {
            Some(Answer::Sat(model) | Answer::Unknown(model))
                if model.value(Lit::from_node(node)) == Some(true) =>
            {
                TRUE_STYLE
            }
            _ if conflict.range([node, 0]..=[node, u32::MAX]).next().is_some() => CONFLICT_STYLE,
            _ => "",
        }
    }

    fn caption(&self) -> String {
        let answer = match self.answer {
            None => String::new(),
            Some(Answer::Sat(_)) => "SAT: the blue literals are a model.\\n".to_owned(),
            Some(Answer::Unknown(_)) => {
                "Unknown: blue satisfies all but the wide clauses, which are not drawn.\\n"
                    .to_owned()
            }
            Some(Answer::Unsat(Refutation::EmptyClause(clause))) => {
                format!("UNSAT: clause {} is empty.\\n", clause + 1)
            }
            Some(Answer::Unsat(Refutation::Cycle(steps))) => {
                let start = steps.first().map_or(0, |step| step.from.node());
                let [x, not_x] = [start, start ^ 1].map(|node| dot_label(&(self.label)(node)));
                format!("UNSAT: orange leads from {x} to {not_x} and back.\\n")
            }
        };
        answer + "Components are numbered in topological order."
    }

    pub fn write(&self, out: &mut impl Write, condense: bool) -> io::Result<()> {
        writeln!(out, "digraph components {{")?;
        writeln!(
            out,
            r#"  graph [rankdir=LR fontname=Helvetica fontsize=12 label="{}"]"#,
            self.caption()
        )?;
        let shape = if condense { "box" } else { "ellipse" };
        writeln!(out, "  node [fontname=Helvetica shape={shape} style=filled fillcolor=white]")?;
        let conflict = self.conflict_edges();
        let label = |&node: &u32| dot_label(&(self.label)(node));
        for (id, members) in self.members().iter().enumerate() {
            let number = id + 1;
            if condense {
                let shown: Vec<String> = members.iter().take(MOST_MEMBERS).map(label).collect();
                let more = if shown.len() < members.len() {
                    format!(", … ({} in all)", members.len())
                } else {
                    String::new()
                };
                let style = members
                    .iter()
                    .map(|&node| self.style(node, &conflict))
                    .find(|style| !style.is_empty());
                writeln!(
                    out,
                    r#"  n{id} [label="{number}: {}{more}" {}]"#,
                    shown.join(", "),
                    style.unwrap_or("")
                )?;
                continue;
            }
            writeln!(
                out,
                "  subgraph cluster_{number} {{\n    graph [label={number} style=rounded color=gray60]"
            )?;
            for node in members {
                writeln!(
                    out,
                    r#"    n{node} [label="{}" {}]"#,
                    label(node),
                    self.style(*node, &conflict)
                )?;
            }
            writeln!(out, "  }}")?;
        }
        for edge @ [from, to] in self.edges(condense) {
            let style =
                if !condense && conflict.contains(&edge) { CONFLICT_EDGE_STYLE } else { "" };
            writeln!(out, "  n{from} -> n{to}{style}")?;
        }
        writeln!(out, "}}")
    }
}
