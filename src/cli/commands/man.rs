//! `fjs man`: one manual page for all commands, made from their help.

use std::io;

use clap::Command;
use clap_mangen::Man;

use crate::cli::outcome::Outcome;
use crate::cli::terminal;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs man | man -l -                            read it now
  fjs man > ~/.local/share/man/man1/fjs.1       install it";

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

pub(super) fn run(definition: Command) -> anyhow::Result<Outcome> {
    let mut fjs = definition.disable_help_subcommand(true);
    fjs.build();
    let mut page = sections(
        &fjs,
        &[
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ],
    )?;
    for command in fjs.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        let body = sections(command, &[Man::render_synopsis_section, Man::render_options_section])?;
        page += &format!(
            ".SH \"FJS {}\"\n{about}.\n{}",
            command.get_name().to_uppercase(),
            body.replace("\n.SH ", "\n.SS ")
        );
        page += &examples(command);
    }
    terminal::print(&page)?;
    Ok(Outcome::Success)
}

fn sections(command: &Command, sections: &[Section]) -> anyhow::Result<String> {
    let (man, mut roff) = (Man::new(command.clone()), Vec::new());
    sections.iter().try_for_each(|section| section(&man, &mut roff))?;
    Ok(String::from_utf8(roff)?)
}

/// The examples, in roff's no-fill mode (`.nf`) so that their columns stay aligned.
fn examples(command: &Command) -> String {
    let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    format!(
        ".SS EXAMPLES\n.nf{}\n.fi\n",
        help.trim_start_matches("Examples:").replace('\\', "\\e").replace('-', "\\-")
    )
}
