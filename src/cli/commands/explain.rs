//! `fjs explain`, which prints sections of `docs/rules.md`.

use fjs::Code;

use crate::cli::outcome::Outcome;
use crate::cli::terminal::{self, BOLD};

const RULES: &str = include_str!("../../../docs/rules.md");

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs explain                        list every code
  fjs explain missing-cancellation   what it means, and how to mend it";

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The word in brackets in a message
    #[arg(value_parser = super::check::code_parser(), hide_possible_values = true)]
    code: Option<Code>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Outcome> {
    let width = Code::all().map(|code| code.to_string().len()).max().unwrap_or_default();
    let line = |code: Code| {
        format!(
            "{code:width$}  {:9}{}\n",
            code.severity(),
            section(code).lines().next().unwrap_or_default()
        )
    };
    terminal::print(&match arguments.code {
        Some(code) => format!("{BOLD}{code}{BOLD:#} ({})\n\n{}\n", code.severity(), section(code)),
        None => Code::all().map(line).collect(),
    })?;
    Ok(Outcome::Success)
}

/// The text under a code's heading. Its first line sums it up.
fn section(code: Code) -> &'static str {
    let after = RULES
        .split_once(&format!("\n### {code} ({})\n", code.severity()))
        .map_or("", |(_, after)| after);
    after.split("\n#").next().unwrap_or_default().trim()
}

#[test]
fn every_code_is_explained_and_nothing_else() {
    for code in Code::all() {
        let summary = section(code).lines().next();
        assert!(summary.is_some_and(|line| line.ends_with('.')), "docs/rules.md lacks {code}");
    }
    assert_eq!(RULES.matches("\n### ").count(), Code::all().count());
}
