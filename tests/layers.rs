//! Checks that the modules in `src/` import only from the layers above them, and that no two files
//! import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module may import from its own row and from those above it.
const ROWS: [&[&str]; 14] = [
    &["sort"],
    &["theory"],
    &["diagnostic", "options"],
    &["score"],
    &["annotations"],
    &["engine::analysis"],
    &["engine::notation"],
    &["check"],
    &["xml"],
    &["musicxml", "mscx"],
    &["file"],
    &["api"],
    &["engrave"],
    &["cli"],
];

/// Imports that the rows would allow, but that are forbidden all the same.
const FORBIDDEN: [(&str, &str); 4] =
    [("musicxml", "mscx"), ("mscx", "musicxml"), ("xml", "theory"), ("xml", "score")];

/// A path such as `crate::score::Note`, as its segments.
type Segments = Vec<String>;

/// The paths in one file.
#[derive(Default)]
struct Module {
    /// The path behind each name that a `use` or a `pub use` brings in.
    names: BTreeMap<String, Segments>,
    /// Every path in the file, except those of a `pub use`.
    imports: Vec<Segments>,
}

/// The length of the comment, string, character, word or sign that starts `text`.
fn token_length(text: &str) -> usize {
    let through = |from: usize, end: &str| from + text[from..].find(end).unwrap() + end.len();
    let chars: Vec<char> = text.chars().take(3).collect();
    let word = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    let hashes = text[word..].chars().take_while(|&c| c == '#').count();
    match chars[..] {
        ['/', '/', ..] => text.find('\n').unwrap_or(text.len()),
        ['/', '*', ..] => through(2, "*/"),
        [':', ':', ..] => 2,
        ['\'', '\\', _] => through(3, "'"),
        ['\'', c, '\''] => 2 + c.len_utf8(),
        ['"', ..] => {
            let mut end = 1;
            while text.as_bytes()[end] != b'"' {
                end += if text.as_bytes()[end] == b'\\' { 2 } else { 1 };
            }
            end + 1
        }
        _ if ["r", "br"].contains(&&text[..word]) && text[word + hashes..].starts_with('"') => {
            through(word + hashes + 1, &format!("\"{}", "#".repeat(hashes)))
        }
        _ => word.max(chars[0].len_utf8()),
    }
}

fn tokens(mut source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !source.trim_start().is_empty() {
        let token;
        (token, source) = source.trim_start().split_at(token_length(source.trim_start()));
        if !token.starts_with("//") && !token.starts_with("/*") {
            tokens.push(token);
        }
    }
    tokens
}

/// Expands `a::{b, c as d};` to `a::b` with the name `b`, and `a::c` with the name `d`.
fn expand_use(tokens: &[&str]) -> Vec<(String, Segments)> {
    let (mut found, mut path, mut prefixes, mut name) = (Vec::new(), Vec::new(), vec![0], None);
    for pair in tokens.windows(2) {
        match *pair {
            [_, "::" | "as"] => {}
            [_, "{"] => prefixes.push(path.len()),
            [_, end @ ("," | "}" | ";")] => {
                found.extend(name.take().map(|name| (name, path.clone())));
                prefixes.truncate(prefixes.len() - usize::from(end == "}"));
                path.truncate(*prefixes.last().unwrap());
            }
            ["as", alias] => name = Some(alias.to_owned()),
            [_, "self"] => name = path.last().cloned(),
            _ => {
                path.push(pair[1].to_owned());
                name = path.last().cloned();
            }
        }
    }
    found
}

fn parse(source: &str) -> Module {
    let (tokens, mut module) = (tokens(source), Module::default());
    // For each open brace, whether it starts an inline module such as `mod tests`.
    let mut braces: Vec<bool> = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        let (before, rest) = tokens.split_at(at);
        // Inside an inline module, the first `super` is only the file itself.
        let from_file = |mut path: Segments| {
            if braces.contains(&true) && path[0] == "super" {
                path.remove(0);
            }
            path
        };
        let through = |end: &str| rest.iter().position(|&token| token == end).unwrap() + 1;
        let mut length = 1;
        match rest {
            ["pub", "(", ..] => length = through(")"),
            ["use", next, ..] if *next != "<" => {
                length = through(";");
                for (name, path) in expand_use(&rest[..length]) {
                    if !matches!(before.last(), Some(&"pub" | &")")) {
                        module.imports.push(from_file(path.clone()));
                    }
                    if !braces.contains(&true) {
                        module.names.insert(name, path);
                    }
                }
            }
            [_, "::", ..] => {
                length = 2 * rest.chunks(2).take_while(|pair| pair.ends_with(&["::"])).count() + 1;
                let path = rest[..length].iter().step_by(2).map(|&segment| segment.to_owned());
                module.imports.push(from_file(path.collect()));
            }
            ["{", ..] => braces.push(matches!(before, [.., "mod", _])),
            ["}", ..] => drop(braces.pop()),
            _ => {}
        }
        at += length;
    }
    module
}

/// The module that defines what `path` names in the module `from`. For an item of another crate,
/// that is the module that brought it in.
fn resolve(modules: &BTreeMap<String, Module>, from: &str, path: &[String]) -> String {
    let Some((first, rest)) = path.split_first() else { return from.to_owned() };
    let child = if from.is_empty() { first.clone() } else { format!("{from}::{first}") };
    let is_child = modules.contains_key(&child);
    let used = modules.get(from).and_then(|module| module.names.get(first));
    match (first.as_str(), used) {
        ("crate", _) => resolve(modules, "", rest),
        ("self", _) => resolve(modules, from, rest),
        ("super", _) => resolve(modules, from.rsplit_once("::").unwrap_or_default().0, rest),
        // A function may have the name of its module, as in `pub use check::check`.
        _ if is_child && (used.is_none() || !rest.is_empty()) => resolve(modules, &child, rest),
        (_, Some(used)) if is_child || used[0] != *first => {
            resolve(modules, from, &[used, rest].concat())
        }
        _ => from.to_owned(),
    }
}

/// The number of a module's row, and its entry there.
fn layer(module: &str) -> Option<(usize, &'static str)> {
    let contains = |name: &&&str| format!("{module}::").starts_with(&format!("{name}::"));
    ROWS.iter().enumerate().find_map(|(row, names)| Some((row, *names.iter().find(contains)?)))
}

/// What is wrong with the imports of `files`, each a path under `src/` with its source.
fn violations(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<String> {
    let mut modules = BTreeMap::new();
    for (path, source) in files {
        let name = path.as_ref().trim_end_matches(".rs").trim_end_matches("/mod");
        let name = if name == "lib" { String::new() } else { name.replace('/', "::") };
        modules.insert(name, parse(source.as_ref()));
    }
    let mut imports = BTreeSet::new();
    for (from, module) in &modules {
        let targets = module.imports.iter().map(|path| resolve(&modules, from, path));
        imports.extend(targets.filter(|to| to != from).map(|to| (from.clone(), to)));
    }
    let mut found = Vec::new();
    for (from, to) in &imports {
        if from < to && imports.contains(&(to.clone(), from.clone())) {
            found.push(format!("{from} and {to} import each other"));
        }
        let reason = match (layer(from), layer(to)) {
            (Some((_, "cli")), Some((_, other))) if other != "cli" => "not through `fjs::`",
            (Some((row, _)), Some((other, _))) if other > row => "from a row below",
            (Some((_, a)), Some((_, b))) if FORBIDDEN.contains(&(a, b)) => "which is forbidden",
            (Some(_), Some(_)) => continue,
            _ => "but one of them is in no row",
        };
        found.push(format!("{from} imports {to}, {reason}"));
    }
    found
}

fn read_sources(folder: &Path, prefix: &str, files: &mut Vec<(String, String)>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_sources(&entry.path(), &format!("{name}/"), files);
        } else if name.ends_with(".rs") {
            files.push((name, fs::read_to_string(entry.path()).unwrap()));
        }
    }
}

#[test]
fn the_source_keeps_to_its_layers() {
    let mut files = Vec::new();
    read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut files);
    assert!(files.iter().any(|(name, _)| name == "lib.rs"));
    let found = violations(&files);
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

#[test]
fn bad_imports_are_found() {
    let found = violations(&[
        ("lib.rs", "pub use score::Note;"),
        ("score/mod.rs", "mod note; pub(crate) use note::Note;"),
        ("score/note.rs", "pub(crate) struct Note;"),
        ("theory.rs", "use crate::{score::{Note as N}, theory};"),
        ("xml.rs", "fn f() { crate::Note::new() }"),
        ("musicxml.rs", "pub(crate) struct Reader;"),
        ("mscx.rs", "use super::musicxml::Reader;"),
        ("cli.rs", "use fjs::Note; use crate::xml;"),
        ("extra.rs", "use crate::xml;"),
    ]);
    let expected = [
        "cli imports xml, not through `fjs::`",
        "extra imports xml, but one of them is in no row",
        "mscx imports musicxml, which is forbidden",
        "theory imports score::note, from a row below",
        "xml imports score::note, which is forbidden",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_cycle_is_found_through_a_re_export() {
    let found = violations(&[
        ("score/mod.rs", "mod note; mod part; pub use note::Note; pub(crate) use part::Part;"),
        ("score/note.rs", "use super::Part; pub struct Note;"),
        ("score/part.rs", "pub(crate) struct Part(Vec<crate::score::Note>);"),
    ]);
    assert_eq!(found, ["score::note and score::part import each other"]);
}

#[test]
fn comments_strings_and_visibility_are_not_imports() {
    let source = r##"
        /// See [`crate::xml`].
        pub(in crate::xml) const TEXTS: (char, &str, &str) = ('"', "\" crate::xml", r#"" crate::xml"#);
        mod tests { use super::*; }
    "##;
    assert!(violations(&[("lib.rs", ""), ("theory.rs", source), ("xml.rs", "")]).is_empty());
}
