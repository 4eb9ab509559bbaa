//! Expands `*` and `?` in the names of inputs on Windows, whose shells leave that to each program.
//!
//! The `wild` crate does not fit. It expands every argument, even the calculator's `*` and the
//! value of `-o`, and it leaves a quoted one alone, though a folder with a space needs quotes.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use glob::MatchOptions;

use super::backup;

/// No name of a file on Windows can hold a wildcard, so one is never meant literally.
pub(super) fn is_pattern(path: &Path) -> bool {
    // The `?` of a prefix such as `\\?\C:` is no wildcard.
    let has_wildcard = |component: Component| match component {
        Component::Normal(name) => name.to_string_lossy().contains(['*', '?']),
        _ => false,
    };
    cfg!(windows) && path.components().any(has_wildcard)
}

/// Replaces each input that is a pattern with its matches. One that has none stays, and is reported
/// when it is read. `definition` builds the command line, which tells the inputs from the rest.
pub(super) fn expand(arguments: Vec<OsString>, definition: fn() -> clap::Command) -> Vec<OsString> {
    if !arguments.iter().any(|argument| is_pattern(argument.as_ref())) {
        return arguments;
    }
    let inputs = inputs(&arguments, &definition()).unwrap_or_default();
    let expand_one = |argument: OsString| {
        let path = Path::new(&argument);
        let is_input = inputs.iter().any(|input| input == path);
        let found = if is_input && is_pattern(path) { matches(path) } else { Vec::new() };
        if found.is_empty() { vec![argument] } else { found }
    };
    arguments.into_iter().flat_map(expand_one).collect()
}

/// The positional arguments that are paths, or `None` if the command line is invalid.
fn inputs(arguments: &[OsString], definition: &clap::Command) -> Option<Vec<PathBuf>> {
    let parsed = definition.clone().try_get_matches_from(arguments).ok()?;
    let (name, values) = parsed.subcommand()?;
    let positionals = definition.find_subcommand(name)?.get_positionals();
    let paths = positionals
        .filter_map(|positional| values.try_get_many::<PathBuf>(positional.get_id().as_str()).ok());
    Some(paths.flatten().flatten().cloned().collect())
}

fn matches(pattern: &Path) -> Vec<OsString> {
    let Some(text) = pattern.to_str() else { return Vec::new() };
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    // Square brackets are ordinary letters on Windows, as in `song [draft].mscz`.
    let Ok(paths) = glob::glob_with(&text.replace('[', "[[]"), options) else { return Vec::new() };
    let is_passed_over = |name: &OsStr| {
        let holds_copies = name.as_encoded_bytes().starts_with(b".") || name == backup::FOLDER;
        holds_copies && !pattern.iter().any(|typed| typed.eq_ignore_ascii_case(name))
    };
    paths.flatten().filter(|path| !path.iter().any(is_passed_over)).map(as_argument).collect()
}

/// Keeps a name such as `-draft.mscz` from being read as a flag.
fn as_argument(path: PathBuf) -> OsString {
    let is_like_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if is_like_flag { Path::new(".").join(path).into() } else { path.into() }
}
