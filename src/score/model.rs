//! A whole score.

use super::{
    Declared, FilePosition, ForeignSigns, Meaning, Note, Part, Place, Problem, Statement, Text,
    TextId,
};
use crate::diagnostic::{Diagnostic, rounded_beat};
use crate::sort::SharedSort;

#[derive(Debug, Default)]
pub(crate) struct Score<'a> {
    pub(crate) parts: Vec<Part>,
    pub(crate) texts: Vec<Text<'a>>,
    /// What the texts mean. Texts with the same content and kind share an entry.
    pub(crate) meanings: Vec<Meaning>,
    /// The names of voices, which notes refer to by index.
    pub(crate) voices: Vec<String>,
    pub(crate) foreign_signs: ForeignSigns,
    pub(crate) stamp: Stamp,
    /// The parts do not share their barlines, so bars do not line up across them.
    pub(crate) is_multimetric: bool,
    /// The file gives each note's pitch but no printed sharp or flat at all, and leaves those to
    /// the program that opens it.
    pub(crate) omits_signs: bool,
    /// The notation program works out the ordinary sharps and flats whenever it opens the file, so
    /// the page is right even where the stored ones are not.
    pub(crate) has_automatic_signs: bool,
    /// The file is played by its tunings, so a note with none sounds in equal temperament.
    pub(crate) plays_tunings: bool,
    /// The page shows transposing instruments at concert pitch, though the model has their written
    /// pitch.
    pub(crate) shows_concert_pitch: bool,
}

/// What a file says of its last writer. A notation program drops the stamp when it saves, so a
/// score with no stamp may still hold the work of `fjs`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stamp {
    #[default]
    None,
    /// `fjs` converted the file, and no program has saved it since.
    Converted,
    /// `fjs check --fix` corrected the file. It was notated by hand, so converting again could not
    /// recreate it.
    Fixed,
}

impl<'a> Score<'a> {
    pub(crate) fn meaning(&self, text: &Text) -> &Meaning {
        &self.meanings[text.meaning as usize]
    }

    /// Each text with its index and its meaning.
    pub(crate) fn annotations(&self) -> impl Iterator<Item = (TextId, &Text<'a>, &Meaning)> {
        self.texts.iter().enumerate().map(|(id, text)| (id, text, self.meaning(text)))
    }

    /// The figures of keys, and the legend, that an earlier engraving drew.
    pub(crate) fn drawn_texts(&self) -> impl Iterator<Item = TextId> {
        let is_drawn = |meaning: &Meaning| matches!(meaning, Meaning::Drawn);
        // Most scores have none, and there are far fewer meanings than texts to look through.
        let count = if self.meanings.iter().any(is_drawn) { self.texts.len() } else { 0 };
        (0..count).filter(move |&id| is_drawn(self.meaning(&self.texts[id])))
    }

    /// Whether `fjs` has written to this score, even if another program has saved it since.
    pub(crate) fn is_written_by_fjs(&self) -> bool {
        let is_from_fjs =
            |meaning: &Meaning| meaning.is_tagged() || matches!(meaning, Meaning::Spacer);
        self.stamp != Stamp::None || self.meanings.iter().any(is_from_fjs)
    }

    /// Whether `fjs` has converted this score, so that a note with no mark is meant as it stands.
    pub(crate) fn is_converted(&self) -> bool {
        let has_ratios =
            || self.meanings.iter().any(|meaning| matches!(meaning, Meaning::Ratios(_)));
        self.meanings.iter().any(Meaning::is_tagged)
            || self.stamp == Stamp::Converted && self.states_tonic() && !has_ratios()
    }

    pub(crate) fn has_fjs_key(&self) -> bool {
        let mut statements = self.meanings.iter().flat_map(Meaning::statements);
        statements.any(|statement| matches!(statement.declared, Declared::Key(_)))
    }

    pub(crate) fn has_tunings(&self) -> bool {
        self.parts.iter().flat_map(|part| &part.notes).any(|note| note.tuning().is_some())
    }

    /// Whether a note is under a sign of another system, and not only an ordinary one.
    pub(crate) fn has_special_sign(&self, note: &Note) -> bool {
        note.foreign_sign.is_some_and(|sign| !self.foreign_signs.get(sign).is_plain())
    }

    /// Whether some text gives a 1/1, readable or not.
    pub(crate) fn states_tonic(&self) -> bool {
        self.meanings
            .iter()
            .flat_map(Meaning::statements)
            .any(|statement| matches!(statement.declared, Declared::Tonic { .. }))
    }

    /// Each declaration, such as `1/1 = D`, with the text that holds it.
    pub(crate) fn statements(&self) -> impl Iterator<Item = (TextId, &Text<'a>, &Statement)> {
        self.annotations().flat_map(|(id, text, meaning)| {
            meaning.statements().iter().map(move |statement| (id, text, statement))
        })
    }

    /// Puts problems in file order, and gives each its part, bar and beat. `line_and_column` is
    /// asked for positions in rising order, so that it can answer them all in one pass.
    pub(crate) fn diagnose(
        &self,
        mut problems: Vec<Problem>,
        mut line_and_column: impl FnMut(FilePosition) -> (usize, usize),
    ) -> Vec<Diagnostic> {
        problems.shared_sort_by_key(|problem| problem.place().map(|place| place.position));
        let locate = |problem: Problem| {
            let place = problem.place();
            let mut diagnostic = problem.into_diagnostic();
            if let Some(place) = place {
                let (line, column) = line_and_column(place.position);
                (diagnostic.line, diagnostic.column) = (Some(line), Some(column));
                self.name_place(place, &mut diagnostic);
            }
            diagnostic
        };
        problems.into_iter().map(locate).collect()
    }

    fn name_place(&self, place: Place, diagnostic: &mut Diagnostic) {
        let Some(part) = place.part().and_then(|index| self.parts.get(index)) else { return };
        diagnostic.part = Some(part.name.clone());
        if let Some(number) = part.bar_number(place.moment.bar()) {
            diagnostic.measure = Some(number.to_owned());
            diagnostic.beat = Some(part.beat(place.moment));
            diagnostic.staff = Some(place.staff.into());
        }
    }

    /// Words for a second place in a message about `from`: `on beat 1`, or `in bar 3, beat 1`.
    pub(crate) fn describe(&self, place: Place, from: Place) -> String {
        let Some(part) = place.part().map(|index| &self.parts[index]) else {
            return "on the title page".to_owned();
        };
        let beat = rounded_beat(part.beat(place.moment));
        let bar = part.bar_number(place.moment.bar()).unwrap_or_default();
        match (place.part() == from.part(), place.moment.bar() == from.moment.bar()) {
            (true, true) => format!("on beat {beat}"),
            (true, false) => format!("in bar {bar}, beat {beat}"),
            (false, _) => format!("in {}, bar {bar}, beat {beat}", part.name),
        }
    }
}
