//! Propagates each ratio to the other notes that it applies to: tied notes, later notes in the bar,
//! and the upper notes of a chord ratio.

use rustc_hash::FxHashMap;

use super::chords::{self, ChordRatio};
use super::fit::Degree;
use super::matching::{OwnRatio, match_ratios};
use super::note_index::NoteIndex;
use super::{Fitter, RatioTable, ScaleTuner};
use crate::diagnostic::{Code, quoted};
use crate::engine::analysis::part_pitches::{PartPitches, PitchSource};
use crate::engine::analysis::resolver::{Origin, Resolved};
use crate::engine::analysis::tunings::{AGREEMENT, TuningComparer, tempered_tonic_shift};
use crate::options::Unannotated;
use crate::score::{NoteId, Problem, Staff, TextId};
use crate::theory::{Pitch, PitchClass};

/// Identifies the notes that a ratio carries over to: a written pitch class with its staff and
/// octave or, with [`Unannotated::Carry`], a concert pitch class alone.
type PitchGroup = (PitchClass, Option<(Staff, i64)>);

struct Propagator<'a> {
    fitter: Fitter<'a>,
    unannotated: Unannotated,
    heeds_tunings: bool,
    resolved: &'a [Resolved],
    own_ratios: Vec<Option<OwnRatio>>,
    /// The latest note in each group to have a ratio of its own. Of notes that start together,
    /// this is the last in the file.
    latest_ratios: FxHashMap<PitchGroup, NoteId>,
    /// The notes that lost their place in `latest_ratios` to one that starts with them, by group
    /// and voice.
    other_voices: FxHashMap<(PitchGroup, u32), NoteId>,
    tuned: PartPitches,
}

/// The ratios, scale and options that all parts are tuned with.
pub(crate) struct RatioSources {
    pub(crate) ratio_table: RatioTable,
    pub(crate) scale: Option<ScaleTuner>,
    pub(crate) unannotated: Unannotated,
    pub(crate) tolerance: f64,
    /// The tunings are the composer's, so a ratio must not last onto a note with another one.
    pub(crate) heeds_tunings: bool,
}

impl RatioSources {
    /// Applies the ratios among `texts`, and then the scale, to the part of `fitter`, whose
    /// signs and notation give the pitches `written`.
    pub(crate) fn tune(
        &mut self,
        fitter: Fitter,
        texts: &[TextId],
        resolved: &[Resolved],
        written: PartPitches,
        problems: &mut Vec<Problem>,
    ) -> PartPitches {
        let Fitter { score, part, .. } = fitter;
        let index = NoteIndex::of(part);
        let ratios = self.ratio_table.single_ratios(score, part, &index, texts);
        let own_ratios = match_ratios(fitter, &index, ratios, problems);
        let chords = chords::find(fitter, &self.ratio_table, &index, texts, problems);
        let mut propagator = Propagator {
            fitter,
            unannotated: self.unannotated,
            heeds_tunings: self.heeds_tunings,
            resolved,
            own_ratios,
            latest_ratios: FxHashMap::default(),
            other_voices: FxHashMap::default(),
            tuned: written,
        };
        let has_differences = self.heeds_tunings || !score.foreign_signs.is_empty();
        for together in part.notes_by_onset() {
            if has_differences {
                propagator.drop_false_doublings(together);
            }
            propagator.tune_together(together);
            let chords_here: Vec<&ChordRatio> =
                together.iter().filter_map(|id| chords.get(id)).flatten().collect();
            if !chords_here.is_empty() {
                propagator.tune_chords(together, &chords_here, self.scale.as_mut(), problems);
            }
            propagator.tune_from_scale(together, self.scale.as_mut());
        }
        propagator.tuned
    }
}

impl Propagator<'_> {
    fn group(&self, id: NoteId) -> PitchGroup {
        let note = &self.fitter.part.notes[id];
        match self.unannotated {
            Unannotated::Carry => (self.fitter.part.concert(note).class(), None),
            _ => (note.written.class(), Some((note.staff, note.written.octave()))),
        }
    }

    fn has_own_mark(&self, id: NoteId) -> bool {
        self.resolved[id].origin() == Origin::Mark(id)
    }

    /// Whether a note's tuning allows it to take `pitch` from the note `from`.
    fn is_tuned_like(&self, id: NoteId, from: NoteId, pitch: &Pitch) -> bool {
        let Fitter { score, part, declarations, .. } = self.fitter;
        let (true, Some(tuning)) = (self.heeds_tunings, part.notes[id].tuning()) else {
            return true;
        };
        let error =
            TuningComparer::new(score, declarations).error(part, id, pitch).unwrap_or_default();
        let from_other = part.notes[from].tuning().map(|other| tuning - other);
        let differences = [error, error - tempered_tonic_shift(declarations)];
        differences.into_iter().chain(from_other).any(|cents| cents.abs() <= AGREEMENT)
    }

    /// A note with a different sign or tuning does not double the one that has the ratio.
    fn drop_false_doublings(&mut self, together: &[NoteId]) {
        let notes = &self.fitter.part.notes;
        let mut originals: FxHashMap<_, NoteId> = FxHashMap::default();
        let key = |id: NoteId, ratio: &OwnRatio| (ratio.text, notes[id].written.class());
        for &id in together {
            if let Some(ratio) =
                self.own_ratios[id].as_ref().filter(|ratio| !ratio.is_from_doubling)
            {
                originals.insert(key(id, ratio), id);
            }
        }
        for &id in together {
            if let Some(ratio) = self.own_ratios[id].as_ref().filter(|ratio| ratio.is_from_doubling)
                && let Some(&original) = originals.get(&key(id, ratio))
                && (notes[original].foreign_sign != notes[id].foreign_sign
                    || !self.is_tuned_like(id, original, &ratio.pitch))
            {
                self.own_ratios[id] = None;
            }
        }
    }

    /// Records that later notes in this note's group take its ratio or, if it has only a mark,
    /// that they no longer take an earlier one.
    fn record(&mut self, id: NoteId) {
        let (notes, group) = (&self.fitter.part.notes, self.group(id));
        let starts_with_it = |other: NoteId| notes[other].onset() == notes[id].onset();
        if self.own_ratios[id].is_some() {
            let latest = self.latest_ratios.entry(group).or_insert(id);
            if *latest == id || !starts_with_it(*latest) {
                *latest = id;
                return;
            }
            let displaced = id.min(*latest);
            *latest = id.max(*latest);
            let in_voice =
                self.other_voices.entry((group, notes[displaced].voice)).or_insert(displaced);
            if *in_voice < displaced || !starts_with_it(*in_voice) {
                *in_voice = displaced;
            }
        } else if self.latest_ratios.get(&group).is_some_and(|&latest| !starts_with_it(latest)) {
            self.latest_ratios.remove(&group);
        }
    }

    /// Applies the chord ratios among the notes `together`, each of which may tune the lowest
    /// note of the next.
    fn tune_chords(
        &mut self,
        together: &[NoteId],
        chords: &[&ChordRatio],
        mut scale: Option<&mut ScaleTuner>,
        problems: &mut Vec<Problem>,
    ) {
        // If notes have signs of another microtonal system, a ratio carries over only between those
        // with the same sign. A later chord may then replace the ratio that a note needed, so all
        // notes are tuned after each chord. With no such signs, tuning them at the end is enough.
        let notes = &self.fitter.part.notes;
        let has_foreign_signs = together.iter().any(|&id| notes[id].foreign_sign.is_some());
        for chord in chords {
            let in_chord: Vec<NoteId> = chord.notes.iter().map(|&(id, _)| id).collect();
            self.tune_together(&in_chord[..1]);
            self.tune_from_scale(&in_chord[..1], scale.as_deref_mut());
            self.apply_chord_ratio(chord, problems);
            self.tune_together(if has_foreign_signs { together } else { &in_chord });
        }
        self.tune_together(together);
    }

    fn tune_together(&mut self, together: &[NoteId]) {
        let notes = &self.fitter.part.notes;
        for &id in together {
            if self.own_ratios[id].is_some() || self.has_own_mark(id) {
                self.record(id);
            }
        }
        for own_first in [true, false] {
            for &id in together {
                let is_due = self.own_ratios[id].is_some() == own_first;
                if let Some((pitch, pitch_source)) =
                    is_due.then(|| self.pitch_from_ratio(id)).flatten()
                {
                    // A pitch that the input already gives stays as the input spells it.
                    let resolved = Pitch {
                        spelling: notes[id].written,
                        accidental: self.resolved[id].accidental.clone(),
                    };
                    let stays =
                        resolved.accidental.has_pythagorean_comma() && resolved.sounds_as(&pitch);
                    self.tuned.pitches[id] = if stays { resolved } else { pitch };
                    self.tuned.sources[id] = pitch_source;
                }
            }
        }
    }

    /// Tunes only the notes for which the composer wrote nothing: no ratio, mark, key, line or sign
    /// of another system.
    fn tune_from_scale(&mut self, notes: &[NoteId], scale: Option<&mut ScaleTuner>) {
        let Some(scale) = scale else { return };
        for &id in notes {
            let is_plain = self.resolved[id].origin() == Origin::Nothing
                && self.resolved[id].accidental.is_none();
            let is_untuned = is_plain
                && self.tuned.sources[id] == PitchSource::Notation
                && !self.fitter.score.has_special_sign(&self.fitter.part.notes[id]);
            if let Some(pitch) = is_untuned.then(|| scale.pitch(self.fitter, id)).flatten() {
                (self.tuned.pitches[id], self.tuned.sources[id]) = (pitch, PitchSource::Scale);
            }
        }
    }

    /// `None` if the note keeps the pitch that the input's notation gives it.
    fn pitch_from_ratio(&self, id: NoteId) -> Option<(Pitch, PitchSource)> {
        if let Some(own_ratio) = &self.own_ratios[id] {
            return Some((own_ratio.pitch.clone(), PitchSource::Ratio));
        }
        if self.has_own_mark(id) {
            return None;
        }
        let notes = &self.fitter.part.notes;
        if let Some(start) = self.fitter.part.tied_from(id) {
            let (pitch, source) = (&self.tuned.pitches[start], self.tuned.sources[start]);
            let has_other_sign =
                notes[id].foreign_sign.is_some_and(|sign| Some(sign) != notes[start].foreign_sign);
            let lasts = (source.is_ratio() || source == PitchSource::Scale)
                && !has_other_sign
                && self.is_tuned_like(id, start, pitch);
            let source = if source.is_ratio() { PitchSource::EarlierRatio } else { source };
            return lasts.then(|| (pitch.clone(), source));
        }
        let earlier = self.earlier_note_with_ratio(id)?;
        let pitch = self.tuned.pitches[earlier].moved(notes[id].written - notes[earlier].written);
        self.is_tuned_like(id, earlier, &pitch)
            .then(|| (pitch.within_double_signs(), PitchSource::EarlierRatio))
    }

    /// The note whose ratio carries over to this one. Among notes that start together, one in the
    /// same voice is preferred.
    fn earlier_note_with_ratio(&self, id: NoteId) -> Option<NoteId> {
        let notes = &self.fitter.part.notes;
        let group = self.group(id);
        let latest = *self.latest_ratios.get(&group)?;
        let earlier = match self.other_voices.get(&(group, notes[id].voice)) {
            Some(&in_voice)
                if notes[latest].voice != notes[id].voice
                    && notes[in_voice].onset() == notes[latest].onset() =>
            {
                in_voice
            }
            _ => latest,
        };
        let lasts = match self.unannotated {
            Unannotated::Bar => notes[earlier].moment.bar() == notes[id].moment.bar(),
            Unannotated::Carry => true,
            Unannotated::Keep | Unannotated::Error => false,
        };
        (lasts && notes[earlier].foreign_sign == notes[id].foreign_sign).then_some(earlier)
    }

    /// Gives a chord's notes their ratios, from the pitch that its lowest note has.
    fn apply_chord_ratio(&mut self, chord: &ChordRatio, problems: &mut Vec<Problem>) {
        let (fitter, text) = (self.fitter, &self.fitter.score.texts[chord.text]);
        let root = self.root(chord, problems);
        for &(id, interval) in &chord.notes {
            let degree = Degree::new(&root.interval + interval, &fitter.declarations.dialect);
            let fit = fitter.fit(&degree, id);
            match self.own_ratios[id].as_ref().filter(|own_ratio| !own_ratio.is_from_doubling) {
                Some(own) if !own.pitch.sounds_as(&fit.pitch) => {
                    let (own, written) = (
                        fitter.label(&fitter.degree_of(&own.pitch, id)),
                        fitter.part.notes[id].written,
                    );
                    let message = format!(
                        "this {written} has two ratios: {own}, and {} from {}",
                        fitter.label(&degree),
                        quoted(&text.content)
                    );
                    problems.push(
                        Problem::new(Code::StrayRatio, message, "correct or delete one of them")
                            .at(text.place),
                    );
                }
                Some(_) => {}
                None if fit.fits => {
                    self.own_ratios[id] = Some(OwnRatio {
                        pitch: fit.pitch,
                        text: chord.text,
                        is_from_doubling: false,
                    })
                }
                None => {
                    let cause = format!(
                        "{} stands on {}, counted from the lowest note up",
                        quoted(&text.content),
                        fitter.label(&root)
                    );
                    problems.push(fitter.mismatch(&degree, id, text.place).with_note(cause));
                }
            }
        }
    }

    fn root(&self, chord: &ChordRatio, problems: &mut Vec<Problem>) -> Degree {
        let (fitter, lowest) = (self.fitter, chord.notes[0].0);
        let (note, pitch_source) = (&fitter.part.notes[lowest], self.tuned.sources[lowest]);
        let degree = fitter.degree_of(&self.tuned.pitches[lowest], lowest);
        let is_on_tonic = fitter.part.concert(note).class()
            == fitter.declarations.tonic(note.moment).spelling.class();
        let is_plain = degree.interval.accidental.is_none();
        match pitch_source {
            PitchSource::Ratio | PitchSource::Scale | PitchSource::Signs => return degree,
            PitchSource::Notation if is_on_tonic => {
                return Degree::default();
            }
            _ if is_on_tonic && is_plain
                || pitch_source.is_tuned() && fitter.part.ties[lowest].is_some() =>
            {
                return degree;
            }
            _ => {}
        }
        let text = &fitter.score.texts[chord.text];
        let message = format!(
            "the lowest note of {}, {}, has no ratio; took it to be {}",
            quoted(&text.content),
            note.written,
            fitter.label(&degree)
        );
        problems.push(
            Problem::new(
                Code::AssumedChordRoot,
                message,
                "give that note a ratio too, in another verse",
            )
            .at(text.place),
        );
        degree
    }
}
