//! Reads an engraving back, as `fjs` will once the user has edited it. This catches what the
//! tickets cannot, such as a line that the import has made longer or shorter.

use rustc_hash::FxHashMap;

use super::brief::Brief;
use crate::diagnostic::{Code, Diagnostic, Error, counted};
use crate::engine::{Purpose, analyze};
use crate::file::{Parsed, ScoreFile};
use crate::options::Options;

const HELP: &str = "compare the page with the score there before anyone plays from it, and go on editing the original";

/// A warning if MuseScore's export of the engraving has other pitches than the brief.
pub(super) fn read_back(brief: &Brief, export: &[u8], options: &Options) -> Option<Diagnostic> {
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
        let note = &brief.notes[number];
        let left = found
            .entry((note.column.part, note.column.moment.bar(), note.pitch.to_string()))
            .or_default();
        *left -= 1;
        *left < 0
    };
    let missing: Vec<usize> = (0..brief.notes.len()).filter(is_missing).collect();
    let &first = missing.first()?;
    let message = format!(
        "read back from MuseScore, this engraving differs in {}; the first is this {}",
        counted(missing.len(), "note"),
        brief.notes[first].pitch
    );
    Some(brief.at(first, Diagnostic::new(Code::DoubtfulEngraving, message, HELP)))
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
