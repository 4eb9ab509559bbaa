//! The model of a score: parts, bars, notes and texts in time, each with its place in the file.
//!
//! Most indices that are stored for every note take 32 bits, which the reader's size limit allows.

mod note;
mod part;
mod problem;
mod signs;
pub(crate) mod stamp;
mod text;
mod ties;
mod time;

use std::ops::Range;

pub(crate) use note::{Note, Sign, SignKind};
pub(crate) use part::{Bar, Bracket, BracketKind, Landmarks, OrdinaryKey, Part};
pub(crate) use problem::{Place, Problem};
pub(crate) use signs::{LARGEST_TUNING, SignsInForce};
pub(crate) use text::{Carrier, DRAWN, Declared, Element, Figure, Meaning, Statement, TAG, Text};
pub(crate) use ties::{Tie, link_enharmonic_ties, link_ties};
pub(crate) use time::{Moment, Staffwise, Time, Timeline};

/// An index into a part's notes, which are in file order.
pub(crate) type NoteId = usize;
/// An index into a score's texts, which are in file order.
pub(crate) type TextId = usize;
/// The number of a staff in its part, from 1.
pub(crate) type Staff = u16;

/// A stretch of the source, in bytes. The reader's size limit keeps it within 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn empty_at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Score<'a> {
    pub(crate) source: &'a str,
    pub(crate) parts: Vec<Part>,
    pub(crate) texts: Vec<Text<'a>>,
    /// What the texts say. Texts that read alike share an entry.
    pub(crate) meanings: Vec<Meaning>,
    /// The elements that hold texts and brackets, and those around them.
    pub(crate) elements: Vec<Element>,
    /// The names of voices, which notes refer to by index.
    pub(crate) voices: Vec<String>,
    pub(crate) is_timewise: bool,
    /// The parts do not share their barlines, so bars do not line up across them.
    pub(crate) is_multimetric: bool,
    /// MusicXML 3.0 or later.
    pub(crate) can_hide_notations: bool,
    /// The file gives `<alter>` but never `<accidental>`, and leaves signs to its reader.
    pub(crate) omits_signs: bool,
}

impl<'a> Score<'a> {
    pub(crate) fn meaning(&self, text: &Text) -> &Meaning {
        &self.meanings[text.meaning as usize]
    }

    /// Each text with its index and what it says.
    pub(crate) fn annotations(&self) -> impl Iterator<Item = (TextId, &Text<'a>, &Meaning)> {
        self.texts.iter().enumerate().map(|(id, text)| (id, text, self.meaning(text)))
    }

    /// The figures of keys and the legend that an earlier engraving drew.
    pub(crate) fn drawn_texts(&self) -> impl Iterator<Item = TextId> {
        let is_drawn = |meaning: &Meaning| matches!(meaning, Meaning::Drawn);
        // Most scores have none, and there are far fewer meanings than texts to look through.
        let count = if self.meanings.iter().any(is_drawn) { self.texts.len() } else { 0 };
        (0..count).filter(move |&id| is_drawn(self.meaning(&self.texts[id])))
    }

    /// Whether some text gives a 1/1, readable or not.
    pub(crate) fn states_tonic(&self) -> bool {
        self.meanings
            .iter()
            .flat_map(Meaning::statements)
            .any(|its| matches!(its.declared, Declared::Tonic { .. }))
    }

    /// Each declaration, such as `1/1 = D`, with the text that holds it.
    pub(crate) fn statements(&self) -> impl Iterator<Item = (TextId, &Text<'a>, &Statement)> {
        self.annotations().flat_map(|(id, text, meaning)| {
            meaning.statements().iter().map(move |statement| (id, text, statement))
        })
    }
}
