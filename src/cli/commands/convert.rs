//! `fjs convert`.

use fjs::Summary;

use super::rewrite::{FileFlags, Rewrite, Target};
use crate::cli::flags::{NotationFlags, ReadingFlags};
use crate::cli::outcome::Outcome;
use crate::cli::terminal::counted;

pub(super) const EXAMPLES: &str = "\
Examples:
  fjs convert song.mscz --in-place               change the score itself, and keep a backup
  fjs convert song.mxl --tonic D --key auto      write song.fjs.mxl, from D and with an FJS key
  fjs convert scores -o converted --to mscz      convert a whole folder to MuseScore's format";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    notation: NotationFlags,
}

pub(super) fn run(arguments: &Arguments, quiet: bool) -> anyhow::Result<Outcome> {
    let options = arguments.notation.apply_to(arguments.reading.options()?);
    Rewrite { target: Target::Fjs, describe, options }.run(
        &arguments.files,
        &arguments.reading.musescore,
        quiet,
    )
}

pub(super) fn describe(summary: &Summary) -> String {
    let Summary { notes, tuned, respelled, marks, key_entries, lines, retuned, .. } = *summary;
    let (notes, is_notated) = (counted(notes, "note"), marks + key_entries + lines > 0);
    let mut text = match tuned {
        0 if is_notated => format!("{notes} already in the FJS"),
        _ => format!("{tuned} of {notes} tuned"),
    };
    text += &format!(", {respelled} respelled, {}", counted(marks, "mark"));
    let entries = if key_entries == 1 { "entry" } else { "entries" };
    text.extend((key_entries > 0).then(|| format!(", {key_entries} key {entries}")));
    text.extend((lines > 0).then(|| format!(", {}", counted(lines, "line"))));
    text.extend((retuned > 0).then(|| format!(", {retuned} retuned")));
    text
}
