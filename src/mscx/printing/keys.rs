//! Puts the FJS keys into the key signatures of a sheet, and transposes its ordinary ones.

use std::collections::BTreeSet;

use roxmltree::Node;

use super::key_signature::{KeyContext, ShownKey, USUAL_GAP, fifths, has_same_signs, within_seven};
use super::sheet::{ParsedSheet, Sheet};
use super::tree::{self, TreeEdits};
use crate::diagnostic::Error;
use crate::engine::{Key, Purpose, analyze};
use crate::mscx::pitch::half_sharps;
use crate::mscx::spans::{ScoreSpans, StaffSpans};
use crate::options::Options;
use crate::score::{Moment, OrdinaryKey, Part, Score, TAG, Time, Timeline};
use crate::theory::{Accidental, PitchClass, Pythagorean, Style};

/// The XML of a key signature, with its moment.
type Signature = (Moment, String);

/// One staff of a sheet.
struct StaffKeys<'a> {
    score: &'a Score<'a>,
    part: &'a Part,
    spans: &'a ScoreSpans,
    staff: &'a StaffSpans,
    element: Node<'a, 'a>,
    context: KeyContext,
}

impl Sheet {
    /// Draws the FJS keys on every staff. Returns false if one cannot be drawn, and the sheet must
    /// then not be printed.
    pub(crate) fn draw_keys(&mut self, options: &Options) -> Result<bool, Error> {
        let gap = self.setting("keysigAccidentalDistance").unwrap_or(USUAL_GAP);
        let (mut has_keys, mut are_drawn) = (false, true);
        self.edit(options, |parsed, edits| {
            let mut staff_types = tree::descendants(parsed.tree.root_element(), "StaffType");
            let shows_keys = !staff_types.any(|kind| {
                kind.attribute("group") == Some("pitched") && tree::value(kind, "keysig") == Some(0)
            });
            for (score, spans) in parsed.scores() {
                let analysis = analyze(score, options, Purpose::Check, &mut Vec::new());
                for staff in StaffKeys::all(parsed, score, spans, gap) {
                    let keys = &analysis.parts[staff.part.index].notation.keys;
                    if keys.changes().iter().any(|(_, key)| !key.entries.is_empty()) {
                        has_keys = true;
                        are_drawn &= shows_keys && staff.draw(keys, edits).is_some();
                    }
                }
            }
        })?;
        if has_keys {
            self.set_style(&[("genKeysig", "1")])?;
        }
        Ok(are_drawn)
    }

    /// Shows a score that is in concert pitch as its players read it. Returns whether it was.
    pub(crate) fn leave_concert_pitch(&mut self, options: &Options) -> Result<bool, Error> {
        if self.setting("concertPitch") != Some(1.0) {
            return Ok(false);
        }
        self.edit(options, |parsed, edits| {
            for (score, spans) in parsed.scores() {
                for staff in StaffKeys::all(parsed, score, spans, USUAL_GAP) {
                    staff.unplace_marks(edits);
                    if staff.transpose(edits).is_none() {
                        edits.0.fail();
                    }
                }
            }
        })?;
        self.set_style(&[("concertPitch", "0")])?;
        Ok(true)
    }
}

impl<'a> StaffKeys<'a> {
    fn all(
        parsed: &'a ParsedSheet,
        score: &'a Score,
        spans: &'a ScoreSpans,
        gap: f64,
    ) -> impl Iterator<Item = Self> {
        let version = parsed.spans.version;
        let context =
            KeyContext { version, top_line: 0, gap, fifths_to_concert: 0, is_announced: true };
        let pitched = score.parts.iter().filter(|part| !part.notes.is_empty());
        let staves = pitched
            .flat_map(|part| spans.parts[part.index].staves.iter().map(move |staff| (part, staff)));
        staves.filter_map(move |(part, staff)| {
            Some(Self { score, part, spans, staff, element: parsed.element_of(staff)?, context })
        })
    }

    /// `None` under a clef of tablature or percussion.
    fn top_line(&self, moment: Moment) -> Option<i64> {
        *self.staff.top_lines.at(moment)?
    }

    fn transposition(&self, moment: Moment) -> Pythagorean {
        self.part.transposition(self.staff.number, moment)
    }

    /// The interval from the written pitch to the one that this sheet shows.
    fn to_shown(&self, moment: Moment) -> Pythagorean {
        if self.spans.is_concert_pitch {
            self.transposition(moment)
        } else {
            Pythagorean::default()
        }
    }

    /// Each `<KeySig>` with the moment of the next chord or rest, from which it holds.
    fn old_signatures(&self) -> impl Iterator<Item = (Node<'a, 'a>, Moment)> {
        tree::descendants(self.element, "KeySig").filter_map(|old| {
            let anchors = &self.staff.anchors;
            let next = anchors.partition_point(|&(_, offset)| offset < tree::span(old).start);
            Some((old, anchors.get(next)?.0))
        })
    }

    /// Has the marks of a transposing staff placed afresh, since its notes get other lines and signs.
    fn unplace_marks(&self, edits: &mut TreeEdits) {
        let mut moments = self.part.transpositions.moments(self.staff.number).into_iter();
        if !moments.any(|moment| self.transposition(moment) != Pythagorean::UNISON) {
            return;
        }
        let fingerings = tree::descendants(self.element, "Fingering");
        for mark in fingerings.filter(|&text| tree::words(text, "text").starts_with(TAG)) {
            edits.remove_where(mark, |property| {
                ["style", "offset", "size", "placement"].contains(&property.tag_name().name())
            });
        }
    }

    /// Rewrites the ordinary keys of a staff in concert pitch for its player.
    fn transpose(&self, edits: &mut TreeEdits) -> Option<()> {
        let written = |moment: Moment| {
            let key = self.part.key(self.staff.number, moment);
            let usual = (-20..=20).find(|&n| has_same_signs(key, OrdinaryKey::of_fifths(n, false)));
            let ordinary = usual.map_or(key, |n| OrdinaryKey::of_fifths(within_seven(n), false));
            let context = KeyContext {
                top_line: self.top_line(moment).unwrap_or_default(),
                fifths_to_concert: self.transposition(moment).fifths(),
                ..self.context
            };
            ShownKey { ordinary, ..ShownKey::default() }.xml(context)
        };
        let is_transposed = |moment: Moment| self.transposition(moment).fifths() != 0;
        for (old, moment) in self.old_signatures() {
            let is_keyless = tree::words(old, "mode") == "none";
            if is_transposed(moment) && !is_keyless {
                edits.replace(old, &written(moment)?);
            }
        }
        let has_first = self.old_signatures().any(|(_, moment)| moment == Moment::START);
        if is_transposed(Moment::START) && !has_first {
            edits.insert_on_staff(self.staff, Moment::START, &written(Moment::START)?);
        }
        Some(())
    }

    /// The key in force at a moment, with nothing cancelled.
    fn shown(&self, keys: &Timeline<Key>, moment: Moment) -> ShownKey {
        let ordinary = self.part.keys.change_at(self.staff.number, moment);
        let ordinary = ordinary.map(|(since, key)| key.transposed(self.to_shown(*since)));
        let entries = keys.at(moment).into_iter().flat_map(|key| {
            let words = key.text.map_or("", |text| &self.score.texts[text].content);
            // A text may hold `1/1 = D` before its key.
            let has_stroke = words.rsplit(':').next().is_some_and(|entries| entries.contains('/'));
            let style = if has_stroke { Style::Stroke } else { Style::Minus };
            let entries = key.entries.iter();
            entries.map(move |(&class, mark)| (class + self.to_shown(moment), mark.mark(style)))
        });
        let (ordinary, entries) = (ordinary.unwrap_or_default(), entries.collect());
        ShownKey { ordinary, entries, ..ShownKey::default() }
    }

    /// Every moment at which the key signature may have to change.
    fn moments(&self, keys: &Timeline<Key>) -> BTreeSet<Moment> {
        let changes = keys.changes().iter().map(|&(moment, _)| moment);
        let changes = changes.chain(self.part.keys.moments(self.staff.number));
        let changes = changes.chain(self.part.transpositions.moments(self.staff.number));
        let within_bars = changes.filter(|moment| {
            self.part.bars.get(moment.bar()).is_some_and(|bar| moment.time < bar.length)
        });
        within_bars.chain((0..self.part.bars.len()).map(Moment::start_of)).collect()
    }

    /// The new key signatures of the staff, and for each moment whether a custom one is in force.
    fn signatures(&self, keys: &Timeline<Key>) -> Option<(Vec<Signature>, Timeline<bool>)> {
        let (mut signatures, mut is_replaced) = (Vec::new(), Timeline::default());
        let (mut before, mut drawn, mut drawn_top) = (ShownKey::default(), ShownKey::default(), 0);
        for moment in self.moments(keys) {
            let Some(top_line) = self.top_line(moment) else { continue };
            let now = self.shown(keys, moment);
            let is_new = !now.shows(&before);
            let was_ours = is_replaced.at(moment) == Some(&true);
            // Cancelling signs are shown once. A new clef needs a new key, since MuseScore 3 leaves
            // the glyphs where they were, and 4 may move a minus onto a line.
            let has_new_clef = top_line.rem_euclid(7) != drawn_top;
            let is_stale = moment.time == Time::ZERO && (has_new_clef || !drawn.shows(&now));
            if (was_ours || !now.entries.is_empty()) && (is_new || is_stale) {
                drawn = if is_new { with_cancelling_signs(&now, &before) } else { now.clone() };
                drawn_top = top_line.rem_euclid(7);
                let fifths_to_concert =
                    (self.transposition(moment) - self.to_shown(moment)).fifths();
                let context = KeyContext {
                    top_line,
                    fifths_to_concert,
                    is_announced: is_new,
                    ..self.context
                };
                signatures.push((moment, drawn.xml(context)?));
                is_replaced.set(moment, drawn.is_custom());
            }
            before = now;
        }
        Some((signatures, is_replaced))
    }

    /// `None` if a key cannot be drawn, or drawing it would lose a sign of the user's own.
    fn draw(&self, keys: &Timeline<Key>, edits: &mut TreeEdits) -> Option<()> {
        let (signatures, is_replaced) = self.signatures(keys)?;
        for (old, moment) in self.old_signatures() {
            let is_rewritten = signatures.binary_search_by_key(&moment, |&(at, _)| at).is_ok();
            if is_rewritten || is_replaced.at(moment) == Some(&true) {
                let mut glyphs = tree::descendants(old, "sym").filter_map(|glyph| glyph.text());
                glyphs.try_for_each(|name| half_sharps(name.trim()).map(drop))?;
                edits.remove(old);
            }
        }
        let mut bars_done = BTreeSet::new();
        for (moment, xml) in &signatures {
            edits.insert_on_staff(self.staff, *moment, xml);
            if moment.time > Time::ZERO && bars_done.insert(moment.bar()) {
                self.keep_signs_after(*moment, edits);
            }
        }
        Some(())
    }

    /// At a key signature inside a bar, MuseScore forgets the sharps and flats before it, and would
    /// drop a natural that cancels one. It keeps those that are marked as the user's.
    fn keep_signs_after(&self, moment: Moment, edits: &mut TreeEdits) {
        for &id in self.part.notes_in_bar(moment.bar()) {
            let (note, sign) =
                (&self.part.notes[id], self.spans.parts[self.part.index].notes[id].sign);
            if note.moment >= moment && note.staff == self.staff.number && !sign.is_empty() {
                edits.append(tree::element_at(self.element.document(), sign), "<role>1</role>");
            }
        }
    }
}

/// Adds what shows that a key has ended: a 1 for each entry if no FJS key follows, and a natural
/// for each sign if no ordinary key does.
fn with_cancelling_signs(now: &ShownKey, before: &ShownKey) -> ShownKey {
    let mut key = now.clone();
    if now.entries.is_empty() {
        let one = |&(class, _): &(PitchClass, String)| (class, Accidental::NONE.mark(Style::Minus));
        key.entries = before.entries.iter().map(one).collect();
    }
    if fifths(now.ordinary) == Some(0) && fifths(before.ordinary) != Some(0) {
        key.cancelled = before.ordinary;
    }
    key
}
