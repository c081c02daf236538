//! The input formats and their names.

use std::fmt;

/// An input format. It displays as its name for `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF.
    Dimacs,
    /// A line `n` or `n m`, then two literals a line, with no 0.
    Pairs,
    /// Two node ids a line, as in SNAP.
    Edges,
    /// A line `n` or `n m`, then two node ids a line.
    CountedEdges,
    /// A Matrix Market coordinate matrix.
    MatrixMarket,
    /// A DIMACS shortest-path graph.
    Gr,
}

impl Format {
    pub(crate) const ALL: [Self; 6] =
        [Self::Dimacs, Self::Pairs, Self::Edges, Self::CountedEdges, Self::MatrixMarket, Self::Gr];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Dimacs => "dimacs",
            Self::Pairs => "pairs",
            Self::Edges => "edges",
            Self::CountedEdges => "counted-edges",
            Self::MatrixMarket => "mtx",
            Self::Gr => "gr",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
