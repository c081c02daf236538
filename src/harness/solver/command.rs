//! The `NAME=COMMAND` of `--solver`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::corpus::content_hash;
use crate::scc::{NAME_RULE, is_valid_name};

const FILE: &str = "{}";
const RESULT_FILE: &str = "{out}";

#[derive(Clone, Debug)]
pub(crate) struct Solver {
    pub name: String,
    /// As it was typed.
    pub command: String,
    words: Vec<String>,
}

impl FromStr for Solver {
    type Err = String;

    /// The command is split as a shell would split it, but no shell runs it.
    fn from_str(text: &str) -> Result<Self, String> {
        let (name, command) =
            text.split_once('=').ok_or("expected NAME=COMMAND, such as 'cadical=cadical -q {}'")?;
        if !is_valid_name(name) {
            return Err(format!("'{name}' cannot name a solver: {NAME_RULE}"));
        }
        let mut words = shlex::split(command).ok_or("a quote in the command is not closed")?;
        if words.is_empty() {
            return Err("the command is empty".to_owned());
        }
        if !words.iter().any(|word| word.contains(FILE)) {
            words.push(FILE.to_owned());
        }
        Ok(Self { name: name.to_owned(), command: command.to_owned(), words })
    }
}

fn locate(program: &str) -> Option<PathBuf> {
    let existing = |path: PathBuf| {
        let with_suffix = path.with_extension(env::consts::EXE_EXTENSION);
        [path, with_suffix].into_iter().find(|path| path.is_file())
    };
    if Path::new(program).components().count() > 1 {
        return existing(program.into());
    }
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .find_map(|folder| existing(folder.join(program)))
}

impl Solver {
    /// Fails before the run, not on each of its instances.
    pub fn check_installed(&self) -> anyhow::Result<()> {
        let (name, program) = (&self.name, &self.words[0]);
        anyhow::ensure!(
            locate(program).is_some(),
            "--solver {name}: cannot find the program '{program}'; install it, or give its path"
        );
        Ok(())
    }

    /// A hash of the file that the command's first word names, if it can be read.
    pub fn program_hash(&self) -> Option<String> {
        Some(content_hash(&std::fs::read(locate(&self.words[0])?).ok()?))
    }

    /// The program and its arguments. Braces in a path that is filled in stay as they are.
    pub(super) fn words(&self, file: &Path, result_file: &Path) -> Vec<OsString> {
        fn join(parts: impl Iterator<Item = OsString>, path: &Path) -> OsString {
            parts.collect::<Vec<_>>().join(path.as_os_str())
        }
        let fill = |word: &String| {
            join(
                word.split(FILE)
                    .map(|part| join(part.split(RESULT_FILE).map(OsString::from), result_file)),
                file,
            )
        };
        self.words.iter().map(fill).collect()
    }
}
