//! The library's messages name the command's flags. This names the page's controls instead.

/// Each phrase, and what the page says for it. They are replaced in this order, so a long phrase
/// comes before its parts. A name in curly quotes is the text of a control in `index.html`.
const PHRASES: &[(&str, &str)] = &[
    (
        "run `fjs convert --key auto --lines auto`",
        "choose “Convert to FJS”, with “Fewest symbols” under “FJS key” and “Lines”",
    ),
    ("run `fjs check --fix` or `fjs convert`", "use “Fix” or “Convert to FJS”"),
    ("run `fjs check --fix`", "press “Fix”"),
    ("run `fjs convert`", "choose “Convert to FJS”"),
    ("`fjs convert`", "“Convert to FJS”"),
    ("`--fix`", "“Fix”"),
    ("give `--against` the right one", "choose the right one under “Compare with”"),
    ("or pass `--tonic C`", "or type the note under “1/1”"),
    ("pass `--tonic ", "under “1/1”, type `"),
    ("give `--tonic` a note", "under “1/1”, type a note"),
    ("pass `--tonic`", "type the right note under “1/1”"),
    (
        "pass `--from tuning` to read the tunings as ratios, or `--ignore-tuning` to discard them",
        "under “Tunings in cents”, choose “Read as ratios” to keep these pitches, or else “Discard”",
    ),
    (" in place of `--ignore-tuning`", ""),
    (
        "pass `--signs heji`, `--signs sagittal` or `--signs johnston`",
        "choose the right notation under “Signs”",
    ),
    // With a capital, this would read as an order.
    ("read the signs as", "the signs were read as"),
    ("list them with `fjs notes`", "see them under “Pitches”"),
    ("with `--limit`", "under “Prime limit”"),
    (
        "leave out `--scale` to have `--unannotated error` list them all",
        "to list them all as errors, remove the file under “Scale”",
    ),
    (
        "with ratios in the score, outside `--from` or `--verse`",
        "with ratios in the score, because of “Read ratios from” or “Verse”",
    ),
    ("leave out `--unannotated error`", "change “A ratio lasts”"),
    ("pass the same option", "make the same choice"),
    ("pass the same `", "choose the same `"),
    ("pass `", "choose `"),
    ("`--from tuning`", "“Read as ratios” under “Tunings in cents”"),
    ("`--ignore-tuning`", "“Discard” under “Tunings in cents”"),
    ("`--signs heji`", "“Helmholtz-Ellis” under “Signs”"),
    ("`--signs sagittal`", "“Sagittal” under “Signs”"),
    ("`--signs johnston`", "“Johnston” under “Signs”"),
    ("`--marks all`", "“All that could be” under “Marks”"),
    ("`--marks tagged`", "“Only those that fjs wrote” under “Marks”"),
    ("`--unannotated carry`", "“Until the next one” under “A ratio lasts”"),
    ("`--unannotated error`", "“One note, and each needs one” under “A ratio lasts”"),
    ("`--unannotated`", "“A ratio lasts”"),
    ("`--tonic`", "“1/1”"),
    ("`--key`", "“Key entries”"),
    ("`--scale`", "“Scale”"),
    ("`--from`", "“Read ratios from”"),
    ("`--verse`", "“Verse”"),
    ("`--tolerance`", "“Tolerance”"),
];

pub(crate) fn for_the_page(text: &str) -> String {
    let mut text = text.to_owned();
    for (phrase, replacement) in PHRASES {
        if text.contains(phrase) {
            text = text.replace(phrase, replacement);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::{Path, PathBuf};

    use super::*;

    /// The parts of `src` that the page is built without.
    const NOT_IN_THE_PAGE: [&str; 3] = ["cli", "engrave", "main.rs"];

    fn sources(folder: &Path) -> Vec<PathBuf> {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        paths
            .filter(|path| !NOT_IN_THE_PAGE.iter().any(|name| path.ends_with(name)))
            .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
            .collect()
    }

    fn names_the_command(text: &str) -> bool {
        let is_flag = |(index, _): (usize, &str)| {
            !text[..index].ends_with(['!', '-'])
                && text[index + 2..].starts_with(|next: char| next.is_ascii_lowercase())
        };
        text.contains("`fjs ") || text.match_indices("--").any(is_flag)
    }

    #[test]
    fn no_message_of_the_library_shows_a_flag_or_a_command() {
        let (mut reworded, mut left) = (0, Vec::new());
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../src")) {
            // The library fills in this value, and the table has a row for each.
            let source = fs::read_to_string(&path).unwrap().replace("--signs {}", "--signs heji");
            let code = source.lines().map(str::trim).filter(|line| !line.starts_with("//"));
            for line in code.filter(|line| names_the_command(line)) {
                reworded += 1;
                if names_the_command(&for_the_page(line)) {
                    left.push(format!("{}: {line}", path.display()));
                }
            }
        }
        assert!(reworded > 10, "the scan found only {reworded} messages with flags");
        assert!(left.is_empty(), "add these to PHRASES:\n{}", left.join("\n"));
    }

    #[test]
    fn every_control_that_is_named_is_on_the_page() {
        let page = include_str!("../../index.html");
        let texts: Vec<&str> = page.split(['<', '>']).map(str::trim).collect();
        for (_, replacement) in PHRASES {
            for quoted in replacement.split('“').skip(1) {
                let name = quoted.split_once('”').unwrap().0;
                assert!(texts.contains(&name), "the page has no “{name}”");
            }
        }
    }

    #[test]
    fn a_cure_with_two_flags_reads_as_a_sentence() {
        assert_eq!(
            for_the_page("pass `--marks all` if they are marks, or run `fjs check --fix`"),
            "choose “All that could be” under “Marks” if they are marks, or press “Fix”"
        );
    }

    #[test]
    fn a_cure_keeps_the_tonic_that_the_library_found() {
        assert_eq!(for_the_page("pass `--tonic C`"), "under “1/1”, type `C`");
        assert_eq!(for_the_page("pass `--tonic Bb`"), "under “1/1”, type `Bb`");
    }
}
