//! Tests that the manual and the help match what the command does.

use std::process::Command;

use crate::*;

/// A `$ fjs …` line in a `console` block, and the lines shown under it.
struct Example {
    page: PathBuf,
    command: String,
    shown: Vec<String>,
}

impl Example {
    fn needs_musescore(&self) -> bool {
        let mentions = |word: &str| {
            self.command.contains(word) || self.shown.iter().any(|line| line.contains(word))
        };
        let changes_format =
            !self.command.contains("check") && mentions(".msc") && mentions(".musicxml");
        self.command.contains("engrave") || changes_format
    }
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain(["README.md".into(), "samples/README.md".into()]).collect()
}

fn examples(page: &Path) -> Vec<Example> {
    let text = fs::read_to_string(page).unwrap();
    let blocks = text.split("```console").skip(1).map(|block| block.split("\n```").next().unwrap());
    let example = |lines: &str| {
        let mut lines = lines.lines().map(str::to_owned);
        Example { page: page.to_owned(), command: lines.next().unwrap(), shown: lines.collect() }
    };
    blocks.flat_map(|block| block.split("\n$ ").skip(1).map(example)).collect()
}

/// Whether the printed lines match those in the manual, where `...` stands for any number of lines.
fn output_matches(shown: &[String], printed: &[&str]) -> bool {
    match shown {
        [] => printed.iter().all(|line| line.is_empty()),
        [gap, rest @ ..] if gap == "..." => {
            (0..=printed.len()).any(|skipped| output_matches(rest, &printed[skipped..]))
        }
        [line, rest @ ..] => {
            printed.first() == Some(&line.as_str()) && output_matches(rest, &printed[1..])
        }
    }
}

/// Runs the examples of each page in turn, in a folder with the samples. Returns their number.
fn run_examples(musescore: Option<&str>) -> usize {
    let mut count = 0;
    for page in pages() {
        let sandbox = Sandbox::with(&[]);
        for sample in fs::read_dir("samples").unwrap().map(|entry| entry.unwrap().path()) {
            if sample.is_file() && !sample.to_string_lossy().contains(".fjs.") {
                sandbox.write(&sample, fs::read(&sample).unwrap());
            }
        }
        for example in examples(&page)
            .iter()
            .filter(|example| musescore.is_some() || !example.needs_musescore())
        {
            let words = shlex::split(&example.command).unwrap();
            assert_eq!(words[0], "fjs", "{:?}", example.page);
            let mut command = Command::new(env!("CARGO_BIN_EXE_fjs"));
            let output = command
                .args(&words[1..])
                .envs(musescore.map(|path| ("FJS_MUSESCORE", path)))
                .current_dir(sandbox.path(""))
                .output()
                .unwrap();
            let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            // The manual shows paths as Linux and macOS print them.
            let printed = printed.replace(std::path::MAIN_SEPARATOR, "/");
            let lines: Vec<_> = printed.lines().collect();
            assert!(
                output_matches(&example.shown, &lines),
                "{:?}: `{}` printed\n{printed}",
                example.page,
                example.command
            );
            count += 1;
        }
    }
    count
}

#[test]
fn the_manuals_commands_print_what_it_shows() {
    assert!(run_examples(None) > 3);
}

#[test]
#[ignore = "needs MuseScore 3, which FJS_MUSESCORE3 names"]
fn the_manuals_musescore_commands_print_what_it_shows() {
    let all: usize = pages().iter().map(|page| examples(page).len()).sum();
    assert_eq!(run_examples(Some(&std::env::var("FJS_MUSESCORE3").expect("FJS_MUSESCORE3"))), all);
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            assert!(
                page.parent().unwrap().join(link).exists() || link.is_empty(),
                "{page:?} links to {link}"
            );
        }
    }
}

fn commands() -> Vec<String> {
    let help = Sandbox::with(&[]).run("--help").out;
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .map(|line| line.split_whitespace().next().unwrap());
    names.filter(|&name| name != "help").map(str::to_owned).collect()
}

#[test]
fn each_help_ends_with_examples_whose_options_exist() {
    for command in commands() {
        let help = Sandbox::with(&[]).run(&format!("{command} --help")).out;
        let (options, examples) = help.split_once("Examples:\n").expect(&command);
        assert!((2..=3).contains(&examples.lines().count()), "{command}");
        assert!(examples.lines().all(|line| line.contains(&format!("fjs {command}"))), "{command}");
        assert!(
            examples
                .split_whitespace()
                .filter(|word| word.starts_with("--"))
                .all(|flag| options.contains(flag)),
            "{command}"
        );
    }
}

#[test]
fn the_man_page_the_completions_and_the_manual_have_every_command() {
    let sandbox = Sandbox::with(&[]);
    let (man, bash, manual) = (
        sandbox.run("man").out,
        sandbox.run("completions bash").out,
        fs::read_to_string("docs/commands.md").unwrap(),
    );
    for command in commands() {
        assert!(man.contains(&format!(".SH \"FJS {}\"", command.to_uppercase())), "{command}");
        assert!(
            bash.contains(&format!("fjs,{command})"))
                && manual.contains(&format!("`fjs {command}")),
            "{command}"
        );
    }
}
