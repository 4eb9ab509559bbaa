//! The accidentals of other notations that a score uses. Each combination of glyphs is stored once,
//! and notes and keys refer to it.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use crate::theory::{Alter, Glyph, GlyphValue};

/// Identifies one of a score's foreign signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SignId(NonZeroU32);

/// All the glyphs on one note, or on one letter of a key signature. It is foreign if it is anything
/// but an ordinary accidental, so a plain flat that is attached as a symbol is one too.
#[derive(Debug)]
pub(crate) struct ForeignSign {
    /// The names that the file gives its glyphs.
    pub(crate) names: Vec<String>,
    pub(crate) glyphs: Vec<Glyph>,
}

#[derive(Debug, Default)]
pub(crate) struct ForeignSigns {
    all: Vec<ForeignSign>,
    ids: FxHashMap<Vec<String>, SignId>,
}

impl ForeignSign {
    /// The sharps or flats of all its glyphs. `None` if no glyph has any, not even a natural.
    pub(crate) fn alter(&self) -> Option<Alter> {
        let alters = self.glyphs.iter().filter_map(|glyph| glyph.alter);
        let semitones = alters.map(Alter::semitones).reduce(|sum, semitones| sum + semitones)?;
        Some(Alter::half_sharps((2.0 * semitones) as i64))
    }

    /// Whether it is made of ordinary signs alone.
    pub(crate) fn is_plain(&self) -> bool {
        self.glyphs.iter().all(|glyph| glyph.value == GlyphValue::Plain)
    }

    /// The size of its commas in semitones, without its sharps or flats. `None` if it is not known.
    pub(crate) fn comma_semitones(&self) -> Option<f64> {
        let size = |glyph: &Glyph| match &glyph.value {
            GlyphValue::Plain => Some(0.0),
            GlyphValue::Exact(_, comma) | GlyphValue::Shared(_, comma) => {
                Some(comma.cents() / 100.0)
            }
            GlyphValue::Inexact => None,
        };
        self.glyphs.iter().map(size).sum()
    }
}

impl ForeignSigns {
    /// Returns the sign that is made of the glyphs with these names, in any order.
    pub(crate) fn add(&mut self, mut names: Vec<String>, glyph: fn(&str) -> Glyph) -> SignId {
        names.sort_unstable();
        *self.ids.entry(names).or_insert_with_key(|names| {
            let id = SignId(NonZeroU32::MIN.saturating_add(self.all.len() as u32));
            let glyphs = names.iter().map(|name| glyph(name)).collect();
            self.all.push(ForeignSign { names: names.clone(), glyphs });
            id
        })
    }

    pub(crate) fn get(&self, id: SignId) -> &ForeignSign {
        &self.all[id.0.get() as usize - 1]
    }

    pub(crate) fn all(&self) -> &[ForeignSign] {
        &self.all
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }
}
