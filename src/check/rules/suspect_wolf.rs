//! `suspect-wolf`: a sounding octave, fifth or third is a comma from pure, and a forgotten mark
//! would explain it. The copyist may have overlooked that an earlier mark still holds, that one
//! ended at the barline, or that the key applies. This rule needs no ratios.
//!
//! Bad: E with 5 over C in one bar, and a plain E over C in the next. Good: 5 on both.

use rustc_hash::{FxHashMap, FxHashSet};

use super::wording::figure;
use crate::diagnostic::Code;
use crate::engine::{Analysis, Origin, PartAnalysis};
use crate::score::{NoteId, Part, Problem, Score, Staff, Time};
use crate::theory::{Accidental, Dialect, PitchClass, Ratio, Spelling};

/// The thirds include those of the harmonic seventh and ninth chords.
const PURE: [(&str, &str); 6] = [
    ("1/1", "octave"),
    ("3/2", "fifth"),
    ("5/4", "third"),
    ("6/5", "third"),
    ("7/6", "third"),
    ("9/7", "third"),
];

/// A note's part and its index there.
type Address = (usize, NoteId);

/// A note with no mark of its own, whose copyist may have had another accidental in mind.
struct Suspect {
    address: Address,
    /// The note whose mark still holds, or ended at the barline. `None` if the accidental comes
    /// from the key.
    marked: Option<NoteId>,
    /// The mark that the copyist may have forgotten.
    mark: Accidental,
}

/// A note that makes an octave, fifth or third with a suspect.
struct Partner {
    address: Address,
    interval: &'static str,
    /// Whether it is sounding when the suspect starts.
    is_at_start: bool,
    /// The interval is impure, and the other accidental would make it pure.
    would_become_pure: bool,
}

/// The start, end and address of each note of one concert pitch class and accidental in a bar.
#[derive(Default)]
struct Sounding(Vec<(Time, Time, Address)>);

pub(super) fn check(score: &Score, analysis: &Analysis, problems: &mut Vec<Problem>) {
    let bars = score.parts.iter().map(|part| part.bars.len()).max().unwrap_or_default();
    let mut suspects: Vec<Vec<Suspect>> = std::iter::repeat_with(Vec::new).take(bars).collect();
    for (part, analyzed) in score.parts.iter().zip(&analysis.parts) {
        find_suspects(part, analyzed)
            .for_each(|suspect| suspects[part.notes[suspect.address.1].moment.bar()].push(suspect));
    }
    let checker =
        IntervalChecker { score, analysis, pure: pure_intervals(&analysis.declarations.dialect) };
    for (bar, suspects) in suspects.iter().enumerate().filter(|(_, suspects)| !suspects.is_empty())
    {
        let harmony = checker.harmony(bar);
        let mut reported: FxHashSet<Address> = FxHashSet::default();
        for suspect in suspects {
            let Some((partner, interval)) = checker.would_be_purer(suspect, &harmony) else {
                continue;
            };
            let (part, id) = suspect.address;
            // Warn once for each mark, and once for two notes that are each other's partner.
            if !reported.contains(&partner) && reported.insert((part, suspect.marked.unwrap_or(id)))
            {
                problems.push(checker.report(suspect, partner, interval));
            }
            reported.insert(suspect.address);
        }
    }
}

/// Leaves out the notes whose intended pitch is known, since other rules check those.
fn find_suspects<'a>(
    part: &'a Part,
    analyzed: &'a PartAnalysis,
) -> impl Iterator<Item = Suspect> + 'a {
    let mut shown: FxHashMap<(Staff, Spelling), NoteId> = FxHashMap::default();
    part.order.iter().filter(|&&id| !analyzed.sources[id].is_tuned()).filter_map(move |&id| {
        let (note, marks) = (&part.notes[id], &analyzed.notation.marks);
        let in_key = analyzed
            .notation
            .keys
            .at(note.moment)
            .and_then(|key| key.entries.get(&note.written.class()));
        let in_key = in_key.cloned().unwrap_or_default();
        let staff_pitch = (note.staff, note.written);
        let (marked, mark) = match analyzed.resolved[id].origin() {
            Origin::Mark(marked) if marked == id => return shown.insert(staff_pitch, id).and(None),
            Origin::Mark(marked) if marks[marked].as_ref() != Some(&in_key) => {
                (Some(marked), in_key)
            }
            Origin::Mark(_) | Origin::Tie(_) => return None,
            Origin::Key | Origin::Nothing => {
                let lapsed = shown.get(&staff_pitch).copied().filter(|&marked| {
                    part.notes[marked].moment.bar() + 1 == note.moment.bar()
                        && marks[marked].as_ref() != Some(&in_key)
                });
                match lapsed {
                    Some(marked) => (lapsed, marks[marked].clone()?),
                    None if in_key.is_none() => return None,
                    None => (None, Accidental::NONE),
                }
            }
        };
        (note.grace == 0 && !note.is_cue).then_some(Suspect {
            address: (part.index, id),
            marked,
            mark,
        })
    })
}

/// For each Pythagorean interval in any octave, the accidentals that make it pure, and its name.
type PureIntervals = FxHashMap<PitchClass, (Vec<Accidental>, &'static str)>;

fn pure_intervals(dialect: &Dialect) -> PureIntervals {
    let mut pure = PureIntervals::default();
    for (ratio, name) in
        PURE.into_iter().filter_map(|(text, name)| Some((text.parse::<Ratio>().ok()?, name)))
    {
        for interval in [dialect.interval(&ratio), dialect.interval(&ratio.inverse())] {
            pure.entry(PitchClass::fifths_above_c(0) + interval.pythagorean)
                .or_insert((Vec::new(), name))
                .0
                .push(interval.accidental);
        }
    }
    pure
}

struct IntervalChecker<'a> {
    score: &'a Score<'a>,
    analysis: &'a Analysis,
    pure: PureIntervals,
}

type Harmony<'a> = FxHashMap<(PitchClass, &'a Accidental), Sounding>;

impl<'a> IntervalChecker<'a> {
    fn harmony(&self, bar: usize) -> Harmony<'a> {
        let mut harmony = Harmony::default();
        for (part, analyzed) in self.score.parts.iter().zip(&self.analysis.parts) {
            for &id in part
                .notes_in_bar(bar)
                .iter()
                .filter(|&&id| part.notes[id].grace == 0 && !part.notes[id].is_cue)
            {
                let note = &part.notes[id];
                let pitch = (part.concert(note).class(), &analyzed.resolved[id].accidental);
                harmony.entry(pitch).or_default().0.push((
                    note.moment.time,
                    note.end,
                    (part.index, id),
                ));
            }
        }
        harmony.values_mut().for_each(Sounding::prepare_for_search);
        harmony
    }

    /// Returns a partner and its interval, if the forgotten mark would turn the suspect's intervals
    /// with all its partners from impure to pure. A note is tuned to the chord in which it starts,
    /// so partners that enter later count only if there are no others.
    fn would_be_purer(
        &self,
        suspect: &Suspect,
        harmony: &Harmony,
    ) -> Option<(Address, &'static str)> {
        let mut partners = self.partners(suspect, harmony);
        if partners.iter().any(|partner| partner.is_at_start) {
            partners.retain(|partner| partner.is_at_start);
        }
        // Most notes rightly follow the key, and a passing note meets many others. So it takes two
        // impure intervals to suspect a note that follows the key.
        let fewest = if suspect.marked.is_none() { 2 } else { 1 };
        let is_clear =
            partners.len() >= fewest && partners.iter().all(|partner| partner.would_become_pure);
        if !is_clear {
            return None;
        }
        partners.iter().map(|partner| (partner.address, partner.interval)).min()
    }

    fn partners(&self, suspect: &Suspect, harmony: &Harmony) -> Vec<Partner> {
        let (index, id) = suspect.address;
        let (part, analyzed) = (&self.score.parts[index], &self.analysis.parts[index]);
        let note = &part.notes[id];
        let (resolved, concert) = (&analyzed.resolved[id].accidental, part.concert(note));
        let meant = &suspect.mark * analyzed.notation.lines.over(note.staff, note.moment);
        let marked = suspect.marked.map(|marked| &part.notes[marked]);
        let marked = marked.filter(|marked| marked.moment.bar() == note.moment.bar());
        let others = harmony.iter().filter(|(pitch, _)| **pitch != (concert.class(), resolved));
        let partners = others.filter_map(|(&(class, other), sounding)| {
            let (pure, interval) =
                self.pure.get(&(PitchClass::fifths_above_c(0) + (class.in_octave(4) - concert)))?;
            let at_start = sounding.at(note.moment.time);
            let address = at_start.or_else(|| sounding.during(note.moment.time, note.end))?;
            // If the marked note sounds against the same pitch, as over a pedal note, the impure
            // interval is deliberate.
            let is_accepted =
                marked.is_some_and(|marked| sounding.at(marked.moment.time).is_some());
            let would_become_pure = !is_accepted
                && !pure.contains(&(other / resolved))
                && pure.contains(&(other / &meant));
            Some(Partner { address, interval, is_at_start: at_start.is_some(), would_become_pure })
        });
        partners.collect()
    }

    fn report(&self, suspect: &Suspect, partner: Address, interval: &str) -> Problem {
        let ((index, id), other_part) = (suspect.address, &self.score.parts[partner.0]);
        let (part, marks) = (&self.score.parts[index], &self.analysis.parts[index].notation.marks);
        let whose =
            if partner.0 == index { String::new() } else { format!(" in {}", other_part.name) };
        let message = format!(
            "the {interval} between this {} and the {}{whose} is a comma from pure",
            part.notes[id].written, other_part.notes[partner.1].written
        );
        let cause = suspect.marked.map_or_else(
            || "the FJS key holds for it".to_owned(),
            |marked| {
                let mark = marks[marked].as_ref().map(figure).unwrap_or_default();
                let at = self.score.describe(part.place(marked), part.place(id));
                let carries = part.notes[marked].moment.bar() == part.notes[id].moment.bar();
                format!(
                    "the {mark} {at} {}",
                    if carries { "still holds" } else { "lapsed at the barline" }
                )
            },
        );
        let help = format!(
            "if it should be pure, put {} before this note; if not, restate the mark that it has",
            figure(&suspect.mark)
        );
        Problem::new(Code::SuspectWolf, message, help).with_note(cause).at(part.place(id))
    }
}

impl Sounding {
    /// Sorts by start, then gives each entry the end and address of the latest-ending note up to
    /// it. A binary search can then find a note that sounds at any time.
    fn prepare_for_search(&mut self) {
        self.0.sort_unstable();
        for index in 1..self.0.len() {
            let (_, end, address) = self.0[index - 1];
            if end > self.0[index].1 {
                (self.0[index].1, self.0[index].2) = (end, address);
            }
        }
    }

    fn at(&self, time: Time) -> Option<Address> {
        let &(_, latest_end, address) =
            self.0[..self.0.partition_point(|note| note.0 <= time)].last()?;
        (latest_end > time).then_some(address)
    }

    fn during(&self, start: Time, end: Time) -> Option<Address> {
        let &(_, latest_end, address) =
            self.0[..self.0.partition_point(|note| note.0 < end)].last()?;
        (latest_end > start).then_some(address)
    }
}
