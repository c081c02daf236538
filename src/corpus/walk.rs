//! Finds the instances under the paths given.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::{Corpus, Entry, Filter, Skipped};
use crate::escape::os_to_text;
use crate::formats::{self, Diagnostic, HEAD_BYTES, Likeness, STDIN};

/// Streams among the paths are copied into `scratch`.
pub(super) fn walk(
    paths: &[PathBuf],
    filter: Filter,
    scratch: &Path,
) -> Result<Corpus, Diagnostic> {
    let mut corpus = Corpus { filter, ..Corpus::default() };
    for path in paths {
        let prefix = if paths.len() > 1 { path.as_path() } else { Path::new("") };
        let added = if path != Path::new(STDIN) && path.is_dir() {
            corpus.add_folder(path, prefix);
            Ok(())
        } else {
            let name = if paths.len() > 1 {
                path.as_os_str()
            } else {
                path.file_name().unwrap_or_default()
            };
            corpus.add_named_file(path, name_of(Path::new(name)), scratch)
        };
        added.map_err(|error| Diagnostic::new(path, None, format!("cannot read: {error}")))?;
    }
    let (taken, left): (Vec<_>, Vec<_>) = std::mem::take(&mut corpus.entries)
        .into_iter()
        .partition(|entry| corpus.filter.takes(&entry.name));
    left.iter().for_each(|entry| corpus.skip(&entry.path, "left out by --include or --exclude"));
    corpus.entries = taken;
    corpus.entries.sort_by(|a, b| a.name.cmp(&b.name));
    corpus.entries.dedup_by(|a, b| a.name == b.name);
    Ok(corpus)
}

/// With `/` on every platform, and without `./`.
fn name_of(path: &Path) -> String {
    let parts = path.components().filter_map(|part| match part {
        Component::CurDir => None,
        Component::RootDir => Some(String::new()),
        _ => Some(os_to_text(part.as_os_str())),
    });
    let name = parts.collect::<Vec<_>>().join("/");
    if name.is_empty() { ".".to_owned() } else { name }
}

impl Corpus {
    fn add_named_file(&mut self, path: &Path, name: String, scratch: &Path) -> io::Result<()> {
        let is_stdin = path == Path::new(STDIN);
        // Such a path means something else, or nothing, to a worker process.
        let is_descriptor =
            ["/dev/stdin", "/dev/fd", "/proc/self"].iter().any(|start| path.starts_with(start));
        let mut entry = Entry::new(if is_stdin { "stdin".to_owned() } else { name }, path);
        if is_stdin || is_descriptor || !fs::metadata(path)?.is_file() {
            let spool = scratch.join(format!("stream-{}", self.entries.len()));
            let mut copy = File::create(&spool)?;
            let stream: Box<dyn Read> =
                if is_stdin { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
            io::copy(&mut stream.take(formats::MAX_TEXT_BYTES + 1), &mut copy)?;
            entry.spool = Some(spool);
        }
        entry.bytes = fs::metadata(entry.file())?.len();
        self.entries.push(entry);
        Ok(())
    }

    fn add_folder(&mut self, root: &Path, prefix: &Path) {
        let entry_for = |path: &Path| {
            Entry::new(name_of(&prefix.join(path.strip_prefix(root).unwrap_or(path))), path)
        };
        let mut found =
            WalkDir::new(root).follow_links(true).sort_by_file_name().min_depth(1).into_iter();
        while let Some(item) = found.next() {
            match item {
                Ok(item) => match judge(&item) {
                    Err(reason) => {
                        // After a file, this would skip the rest of its folder.
                        if item.file_type().is_dir() {
                            found.skip_current_dir();
                        }
                        self.skip(item.path(), reason);
                    }
                    Ok(_) if item.file_type().is_dir() => {}
                    Ok(likeness) => self.entries.push(Entry {
                        bytes: item.metadata().map_or(0, |metadata| metadata.len()),
                        is_guessed: likeness == Likeness::Guessed,
                        ..entry_for(item.path())
                    }),
                },
                Err(error) => {
                    let path = error.path().unwrap_or(root);
                    let is_hidden = path != root
                        && path.file_name().is_some_and(|name| name.as_encoded_bytes()[0] == b'.');
                    let is_stray_link =
                        path.is_symlink() && !path.exists() && !formats::has_instance_suffix(path);
                    match error.io_error() {
                        None => self.skip(path, "a link back to a folder above it"),
                        Some(_) if is_hidden => self.skip(path, "hidden"),
                        Some(_) if is_stray_link => self.skip(path, "a broken link"),
                        Some(cause) => self.entries.push(Entry {
                            unreachable: Some(
                                Diagnostic::new(path, None, format!("cannot read: {cause}"))
                                    .to_string(),
                            ),
                            ..entry_for(path)
                        }),
                    }
                }
            }
        }
    }

    fn skip(&mut self, path: &Path, reason: &'static str) {
        self.skipped.push(Skipped { path: path.to_owned(), reason });
    }
}

impl Entry {
    pub fn new(name: String, path: &Path) -> Self {
        Self {
            name,
            path: path.to_owned(),
            spool: None,
            bytes: 0,
            unreachable: None,
            is_guessed: false,
            is_in_memory: false,
        }
    }
}

/// How surely to take a file or enter a folder, or else the reason to skip it.
fn judge(item: &DirEntry) -> Result<Likeness, &'static str> {
    let path = item.path();
    if item.is_hidden() {
        Err("hidden")
    } else if item.file_type().is_dir() {
        let holds_results =
            ["run.json", "instances.csv"].iter().all(|name| path.join(name).exists());
        if holds_results { Err("a results folder") } else { Ok(Likeness::Sure) }
    } else if !item.file_type().is_file() {
        Err("not a regular file")
    } else if formats::has_instance_suffix(path) {
        Ok(Likeness::Sure)
    } else {
        // A file that cannot be opened is tried, so that the failure is reported.
        match read_head(path).map_or(Likeness::Sure, |head| formats::likeness(path, &head)) {
            Likeness::Unlike => Err("does not look like an instance"),
            likeness => Ok(likeness),
        }
    }
}

fn read_head(path: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    File::open(path)?.take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    Ok(head)
}
