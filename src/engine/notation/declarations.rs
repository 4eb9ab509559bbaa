//! The texts that hold for a whole score: its 1/1, its pitch standard and its dialect.

use crate::engine::analysis::{Analysis, Declarations, TonicSource};
use crate::score::{Declared, Moment, Score, Statement, Text, TextKind};
use crate::theory::Pitch;

/// Tells whoever reads the score next that untagged figures are fingerings.
const ONLY_TAGGED_MARKS: &str = "FJS marks: tagged";

/// What the output must say at its start that the input does not.
#[derive(Clone, Debug, Default)]
pub(crate) struct NewDeclarations {
    tonic: Option<String>,
    /// The input gives its first 1/1 on the title page, though not over the music.
    is_tonic_in_title: bool,
    standard: Option<String>,
    dialect: Option<String>,
    pub(super) says_only_tagged_marks: bool,
}

impl NewDeclarations {
    /// A fix adds only the pitch standard and the dialect. Its new marks carry our tag, and tagged marks are read as
    /// standard FJS unless the score says otherwise.
    pub(super) fn of(score: &Score, analysis: &Analysis, only_fixes: bool) -> Self {
        let declarations = &analysis.declarations;
        let has_tonic_where = |is_there: fn(&Text) -> bool| {
            score.statements().any(|(_, text, statement)| {
                matches!(statement.declared, Declared::Tonic { .. }) && is_there(text)
            })
        };
        let is_stated = has_tonic_where(|text| {
            matches!(text.kind, TextKind::Words { .. })
                && (text.place.part(), text.place.moment) == (Some(0), Moment::START)
        });
        let needs_tonic =
            !only_fixes && !is_stated && declarations.tonic_source != TonicSource::Nowhere;
        let needs_dialect = !declarations.dialects.is_stated && !declarations.dialect.is_standard();
        Self {
            tonic: needs_tonic.then(|| format!("1/1 = {}", class_name(declarations.first_tonic()))),
            is_tonic_in_title: has_tonic_where(|text| text.place.part().is_none()),
            standard: declarations.inferred_standard(),
            dialect: needs_dialect.then(|| dialect_text(declarations)),
            says_only_tagged_marks: analysis.fingerings_could_mislead && !only_fixes,
        }
    }

    /// Those of these declarations that a copy of the score does not have already.
    pub(super) fn missing_from(&self, copy: &Score) -> Self {
        let mut missing = self.clone();
        for (_, text, statement) in copy.statements() {
            match statement.declared {
                Declared::Tonic { .. } if text.place.moment == Moment::START => {
                    missing.tonic = None
                }
                Declared::Standard { .. } => missing.standard = None,
                Declared::Dialect(_) => missing.dialect = None,
                Declared::OnlyTaggedMarks => missing.says_only_tagged_marks = false,
                _ => {}
            }
        }
        missing
    }

    /// The texts to add. With `repeats_title`, they include a 1/1 that the title page has already.
    pub(crate) fn texts(&self, repeats_title: bool) -> impl Iterator<Item = &str> {
        let tonic = if self.is_tonic_in_title && !repeats_title { &None } else { &self.tonic };
        let only_tagged = self.says_only_tagged_marks.then_some(ONLY_TAGGED_MARKS);
        [tonic.as_deref(), self.standard.as_deref(), self.dialect.as_deref(), only_tagged]
            .into_iter()
            .flatten()
    }
}

/// What must replace a statement, if anything. `beside` holds all the statements in the same text.
pub(super) fn reworded(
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
            // The frequency was given for the old 1/1, so that note's name stays beside it.
            let old = renamed.unwrap_or_else(|| text.content[statement.range.clone()].to_owned());
            Some(class_name(tonic) + &tuned.map(|_| format!(", {old}")).unwrap_or_default())
        }
        Declared::Standard { .. } => {
            let is_tonic_too =
                sharing.any(|other| matches!(other.declared, Declared::Tonic { .. }));
            if is_tonic_too { None } else { renamed_standard(statement, declarations) }
        }
        Declared::Dialect(stated) if stated.as_ref() != Ok(&declarations.dialect) => {
            Some(dialect_text(declarations))
        }
        _ => None,
    }
}

/// The new name of the note in `F4^11 = 360 Hz`, if the change of dialect gives it one.
fn renamed_standard(statement: &Statement, declarations: &Declarations) -> Option<String> {
    let Declared::Standard { pitch, has_octave, .. } = &statement.declared else { return None };
    let renamed = declarations.renamed(pitch);
    (renamed != *pitch).then(|| match has_octave {
        true => format!("{:#}{}", renamed.spelling, renamed.accidental),
        false => class_name(&renamed),
    })
}

fn class_name(pitch: &Pitch) -> String {
    format!("{:#}{}", pitch.spelling.class(), pitch.accidental)
}

/// Empty for the standard dialect, which a score does not need to state.
fn dialect_text(Declarations { dialect, .. }: &Declarations) -> String {
    if dialect.is_standard() { String::new() } else { format!("FJS dialect: {dialect}") }
}
