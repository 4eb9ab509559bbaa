//! A pitched note.

use std::num::NonZeroU32;

use super::{FilePosition, Moment, NoteId, SignId, Staff, Time};
use crate::theory::{Alter, Spelling};

#[derive(Clone, Debug, Default)]
pub(crate) struct Note {
    /// The pitch in the player's part. It includes any 8va line, but not the transposition of
    /// the instrument.
    pub(crate) written: Spelling,
    pub(crate) moment: Moment,
    /// Where in its bar the note ends.
    pub(crate) end: Time,
    /// 0 for a main note. The grace notes before it count up to that: −2, then −1.
    pub(crate) grace: i32,
    pub(crate) staff: Staff,
    /// An index into the score's voices.
    pub(crate) voice: u32,
    /// A number that the notes of one chord share.
    pub(crate) chord: u32,
    pub(crate) position: FilePosition,
    pub(crate) is_hidden: bool,
    /// A cue note is read like any other, but is silent.
    pub(crate) is_cue: bool,
    pub(crate) has_hidden_fingering: bool,
    pub(crate) starts_tie: bool,
    pub(crate) stops_tie: bool,
    /// Its tie holds only on some repeats, is not drawn, or may be drawn to no note at all.
    pub(crate) has_partial_tie: bool,
    /// No note or rest follows it in its voice and bar.
    pub(crate) ends_voice: bool,
    /// The sharp, flat or natural that is printed before it.
    pub(crate) sign: Option<Sign>,
    /// Another system's accidental: on this note, or else from a tie, the bar or the key.
    pub(crate) foreign_sign: Option<SignId>,
    /// How many semitones the note sounds above its natural in equal temperament, if the file gives
    /// it a tuning or a quarter tone. It is NaN if the note is tuned, but the sound cannot be known.
    pub(crate) decimal_alter: Option<Semitones>,
}

/// An `f32` for which an `Option` needs no extra room, which makes a note 8 bytes smaller. It holds
/// the inverted bits, and those are 0 only for a kind of NaN that `new` replaces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Semitones(NonZeroU32);

impl Semitones {
    pub(crate) fn new(semitones: f64) -> Self {
        Self(NonZeroU32::new(!(semitones as f32).to_bits()).unwrap_or(NonZeroU32::MIN))
    }

    pub(crate) fn get(self) -> f32 {
        f32::from_bits(!self.0.get())
    }
}

impl Note {
    /// Two notes start together exactly when they have the same onset.
    pub(crate) fn onset(&self) -> (Moment, i32) {
        (self.moment, self.grace)
    }

    /// How many cents above its spelling in equal temperament the file tunes this note, or NaN if
    /// that cannot be known. A tuning of 0 states nothing, and gives `None`.
    pub(crate) fn tuning(&self) -> Option<f64> {
        const SMALLEST_TUNING: f64 = 0.005;
        let semitones = f64::from(self.decimal_alter?.get());
        // Some programs give every microtonal sign the nearest quarter tone.
        let only_repeats_sign = self.foreign_sign.is_some() && (2.0 * semitones).fract() == 0.0;
        let cents = 100.0 * (semitones - self.written.alter().semitones());
        (!only_repeats_sign && (cents.is_nan() || cents.abs() >= SMALLEST_TUNING)).then_some(cents)
    }
}

/// A sharp, flat or natural as it is printed. The code calls these signs, and keeps the word
/// "accidental" for the numbers of the FJS.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sign {
    /// Its size in half sharps. `None` for a sign of another system.
    half_sharps: Option<i8>,
    /// It is cautionary, editorial or in brackets: the editor wants it even where it is not needed.
    pub(crate) is_deliberate: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SignKind {
    Ordinary(Alter),
    /// A sign of another microtonal system.
    Foreign,
}

impl Sign {
    pub(crate) fn new(half_sharps: Option<i8>, is_deliberate: bool) -> Self {
        Self { half_sharps, is_deliberate }
    }

    pub(crate) fn kind(self) -> SignKind {
        self.half_sharps
            .map_or(SignKind::Foreign, |count| SignKind::Ordinary(Alter::half_sharps(count.into())))
    }
}

/// A tie, as its second note records it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tie {
    start: u32,
    /// Players or programs may disagree about this tie: its ends do not quite meet, another start
    /// was as likely, or it holds only on some repeats.
    pub(crate) is_uncertain: bool,
}

impl Tie {
    pub(super) fn new(start: NoteId, is_uncertain: bool) -> Self {
        Self { start: start as u32, is_uncertain }
    }

    /// The first of its two notes.
    pub(crate) fn start(self) -> NoteId {
        self.start as NoteId
    }
}
