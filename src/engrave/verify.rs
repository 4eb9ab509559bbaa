//! Reads an engraving back, as `fjs` will after the user has edited it. This catches faults that
//! the placeholders cannot show, such as a line that the import made longer or shorter.

use rustc_hash::FxHashMap;

use super::content::Content;
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engine::{Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::options::Options;

const HELP: &str = "compare the page with the score there before anyone plays from it, and go on editing the original";

/// A warning if MuseScore's export of the engraving does not have the expected pitches.
pub(super) fn read_back(content: &Content, export: &[u8], options: &Options) -> Option<Diagnostic> {
    let mut found = match pitches(export, options) {
        Ok(found) => found,
        Err(error) => {
            let message = "fjs cannot read this engraving back from MuseScore";
            let mut diagnostic = Diagnostic::new(Code::DoubtfulEngraving, message, HELP);
            diagnostic.note = Some(error.to_string());
            return Some(diagnostic);
        }
    };
    let is_missing = |&number: &usize| {
        let note = &content.notes[number];
        let left = found
            .entry((note.column.part, note.column.moment.bar(), note.pitch.to_string()))
            .or_default();
        *left -= 1;
        *left < 0
    };
    let missing: Vec<usize> = (0..content.notes.len()).filter(is_missing).collect();
    let &first = missing.first()?;
    let message = format!(
        "read back from MuseScore, this engraving differs in {}; the first is this {}",
        counted(missing.len(), "note"),
        content.notes[first].pitch
    );
    Some(content.at(first, Diagnostic::new(Code::DoubtfulEngraving, message, HELP)))
}

/// How often each pitch comes in each part and bar. The export may order notes otherwise.
fn pitches(
    export: &[u8],
    options: &Options,
) -> Result<FxHashMap<(usize, usize, String), i64>, Error> {
    let file = ScoreFile::open(export)?;
    let Parsed { score, mut problems, .. } = file.parse(options)?;
    let analysis = analyze(&score, options, Purpose::Convert, &mut problems);
    Error::fail_on_errors(file.diagnose(&score, problems))?;
    let mut counts = FxHashMap::default();
    for (part, read) in score.parts.iter().zip(&analysis.parts) {
        for (note, pitch) in part.notes.iter().zip(&read.pitches) {
            *counts.entry((part.index, note.moment.bar(), pitch.to_string())).or_default() += 1;
        }
    }
    Ok(counts)
}
