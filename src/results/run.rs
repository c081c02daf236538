//! A stored run, read back. Samples and histograms stay on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::index::lacks_rows;
use super::{HistogramRow, InstanceRow, Kind, RunInfo, Status, Stored, SummaryRow, table};
use crate::formats::Diagnostic;

#[derive(Clone, Debug)]
pub(crate) struct InstanceResult {
    pub row: InstanceRow,
    pub results: Vec<SummaryRow>,
}

impl InstanceResult {
    pub fn result(&self, name: &str) -> Option<&SummaryRow> {
        self.results.iter().find(|result| result.algorithm == name)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &SummaryRow> {
        self.results.iter().filter(move |result| result.kind == kind)
    }

    /// Why nothing could run on it. An instance that no chosen algorithm applies to has not failed.
    pub fn unread(&self) -> Option<(Status, &str)> {
        (self.results.is_empty() && self.row.status != Status::Ok)
            .then_some((self.row.status, &self.row.message))
    }

    /// Its own status and that of each result.
    pub fn statuses(&self) -> impl Iterator<Item = Status> {
        self.results.iter().map(|result| result.status).chain([self.row.status])
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub folder: PathBuf,
    pub info: RunInfo,
    /// Sorted by name. Of an unfinished run, those that are done.
    pub instances: Vec<InstanceResult>,
}

impl Run {
    pub fn open(folder: &Path) -> Stored<Self> {
        let info = RunInfo::read(folder)?;
        let mut instances = BTreeMap::new();
        table::scan(folder, !info.complete, |row: InstanceRow, _| {
            instances.insert(row.instance.clone(), InstanceResult { row, results: Vec::new() });
        })?;
        table::scan(folder, !info.complete, |row: SummaryRow, _| {
            if let Some(instance) = instances.get_mut(&row.instance) {
                instance.results.push(row);
            }
        })?;
        let is_whole =
            |instance: &InstanceResult| instance.results.len() == instance.row.summary_rows;
        let (instances, partial): (Vec<_>, Vec<_>) = instances.into_values().partition(is_whole);
        if let Some(instance) = partial.first().filter(|_| info.complete) {
            return Err(lacks_rows(folder, &instance.row.instance));
        }
        if info.complete && instances.len() != info.planned {
            let (planned, found) = (info.planned, instances.len());
            let cause = format!(
                "the run is marked complete with {planned} instances, but holds {found}; run it again with --resume"
            );
            return Err(Diagnostic::new(folder, None, cause));
        }
        Ok(Self { folder: folder.to_owned(), info, instances })
    }

    /// The histogram rows of these instances.
    pub fn histograms(&self, instances: &[&str]) -> Stored<Vec<HistogramRow>> {
        let mut rows = Vec::new();
        table::scan(&self.folder, !self.info.complete, |row: HistogramRow, _| {
            if instances.contains(&row.instance.as_str()) {
                rows.push(row);
            }
        })?;
        Ok(rows)
    }
}
