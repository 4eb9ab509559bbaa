//! What a score says for all of its parts: its 1/1, its pitch standard and its dialect.

use super::Writer;
use crate::engine::{Declarations, Reading, TonicSource};
use crate::score::{Carrier, Declared, Moment, Statement, Text};
use crate::theory::Pitch;

/// Tells any later reading that untagged figures are fingerings.
const ONLY_TAGGED_MARKS: &str = "FJS marks: tagged";

impl Writer<'_> {
    pub(super) fn write_declarations(&mut self, reading: &Reading) {
        let declarations = &reading.declarations;
        for (id, text, statement) in self.score.statements() {
            let beside = self.score.meaning(text).statements();
            if let Some(new) = reworded(text, statement, beside, declarations) {
                self.texts.rewrite(id, statement.range.clone(), new);
            }
        }
        let is_stated = self.score.statements().any(|(_, text, statement)| {
            matches!(statement.declared, Declared::Tonic { .. })
                && matches!(text.carrier, Carrier::Words { .. })
                && (text.place.part(), text.place.moment) == (Some(0), Moment::START)
        });
        if !is_stated && declarations.tonic_source != TonicSource::Nowhere {
            self.declare(&format!("1/1 = {}", class_name(declarations.first_tonic())));
        }
        self.add_dialect(declarations);
        if self.says_tagged_only {
            self.declare(ONLY_TAGGED_MARKS);
        }
    }

    /// States a dialect that is not standard, unless the input has a text for that.
    pub(super) fn add_dialect(&mut self, declarations: &Declarations) {
        if !declarations.dialects.is_stated && !declarations.dialect.is_standard() {
            self.declare(&dialect_text(declarations));
        }
    }

    fn declare(&mut self, text: &str) {
        if let Some(first) = self.score.parts.first() {
            self.add_words(first, Moment::START, text);
        }
    }
}

/// What must replace a statement, if anything. `beside` holds all that are in its text.
fn reworded(
    text: &Text,
    statement: &Statement,
    beside: &[Statement],
    declarations: &Declarations,
) -> Option<String> {
    // In `1/1 = D4 = 293 Hz`, two statements share one name. The first rewrites it for both.
    let mut sharing = beside.iter().filter(|other| other.range.end == statement.range.end);
    match &statement.declared {
        Declared::Tonic { pitch, .. } => {
            let tuned = sharing.find(|other| matches!(other.declared, Declared::Standard { .. }));
            let renamed = tuned.and_then(|tuned| renamed_standard(tuned, declarations));
            let is_first = Some(text.place.moment) == declarations.first_tonic_at;
            let own = pitch.as_ref().ok().map(|pitch| declarations.renamed(pitch));
            let tonic = if is_first { declarations.first_tonic() } else { own.as_ref()? };
            if own.as_ref().is_some_and(|own| own.class_name() == tonic.class_name()) {
                return renamed
                    .or((own.as_ref() != pitch.as_ref().ok()).then(|| class_name(tonic)));
            }
            // The frequency goes on belonging to the old note.
            let old = renamed.unwrap_or_else(|| text.content[statement.range.clone()].to_owned());
            Some(class_name(tonic) + &tuned.map(|_| format!(", {old}")).unwrap_or_default())
        }
        Declared::Standard { .. } => renamed_standard(statement, declarations)
            .filter(|_| !sharing.any(|other| matches!(other.declared, Declared::Tonic { .. }))),
        Declared::Dialect(_) if declarations.dialect != declarations.dialects.source => {
            Some(dialect_text(declarations))
        }
        _ => None,
    }
}

/// The new name of the note in `F4^11 = 360 Hz`, if the change of dialect gives it one.
fn renamed_standard(statement: &Statement, declarations: &Declarations) -> Option<String> {
    let Declared::Standard { pitch, has_octave, .. } = &statement.declared else { return None };
    let renamed = Some(declarations.renamed(pitch)).filter(|renamed| renamed != pitch)?;
    Some(match has_octave {
        true => format!("{:#}{}", renamed.spelling, renamed.accidental),
        false => class_name(&renamed),
    })
}

fn class_name(pitch: &Pitch) -> String {
    format!("{:#}{}", pitch.spelling.class(), pitch.accidental)
}

/// The standard dialect goes without saying.
fn dialect_text(Declarations { dialect, .. }: &Declarations) -> String {
    if dialect.is_standard() { String::new() } else { format!("FJS dialect: {dialect}") }
}
