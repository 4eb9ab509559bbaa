//! Compares MuseScore's export to MusicXML with the file that it came from. The export changes
//! pitches after a change of instrument, and under a 22ma line.

use std::collections::{HashMap, HashSet};

use fjs::{Code, Diagnostic, Options, Pitch, PitchedNote};
use quick_xml::events::Event;

use super::terminal::counted;

pub(super) const WRITE_NATIVE: &str =
    "write MuseScore's own format, with `-o new.mscz` or `--in-place`";

/// The notes of a native file, and the options with which they were read.
pub(super) struct Expected<'a> {
    notes: Vec<PitchedNote>,
    options: &'a Options,
}

impl<'a> Expected<'a> {
    /// Reads `native` with `options`, or with `fallback` if that fails.
    pub(super) fn read(
        native: &[u8],
        options: &'a Options,
        fallback: Option<&'a Options>,
    ) -> Result<Self, fjs::Error> {
        match (fjs::pitches(native, options), fallback) {
            (Ok(score), _) => Ok(Self { notes: score.notes, options }),
            (Err(error), Some(fallback)) => Self::read(native, fallback, None).or(Err(error)),
            (Err(error), None) => Err(error),
        }
    }

    /// Fails unless `export` has each pitch at least as often as the native file does. It may
    /// have more notes, since it repeats those of linked staves. Places are not compared, since it
    /// may number the bars in another way.
    pub(super) fn check(&self, export: &[u8]) -> Result<(), fjs::Error> {
        let found = fjs::pitches(export, self.options).map_err(|error| unreadable(&error))?.notes;
        // After a change from flute to piccolo, the export sounds right but is written an octave too
        // high. A concert score, though, is meant to be written as it sounds.
        let is_concert_score = is_concert_score(export);
        let pitch =
            |note: &PitchedNote| (height(note), (!is_concert_score).then(|| note.written.clone()));
        let mut missing: HashMap<(i64, Option<Pitch>), isize> = HashMap::new();
        self.notes.iter().for_each(|note| *missing.entry(pitch(note)).or_default() += 1);
        found.iter().for_each(|note| *missing.entry(pitch(note)).or_default() -= 1);
        let suspects = || self.notes.iter().filter(|note| missing[&pitch(note)] > 0);
        let Some(any) = suspects().next() else { return Ok(()) };
        let placed = |note: &PitchedNote| {
            (note.measure.clone(), (note.beat * 100.0).round() as i64, pitch(note))
        };
        let places: HashSet<_> = found.iter().map(placed).collect();
        let first = suspects().find(|note| !places.contains(&placed(note))).unwrap_or(any);
        let count: isize = missing.values().filter(|&&count| count > 0).sum();
        let message = format!(
            "MuseScore's export changes the pitch of at least {}, such as this {}",
            counted(count.unsigned_abs(), "note"),
            first.written
        );
        let mut diagnostic = Diagnostic::new(Code::MusescoreFailed, message, WRITE_NATIVE);
        diagnostic.note = Some(
            "the usual causes are microtonal signs, a change of instrument and an octave line"
                .into(),
        );
        (diagnostic.part, diagnostic.staff) = (Some(first.part.clone()), Some(first.staff));
        (diagnostic.measure, diagnostic.beat) = (Some(first.measure.clone()), Some(first.beat));
        Err(diagnostic.into())
    }
}

fn is_concert_score(musicxml: &[u8]) -> bool {
    let mut reader = quick_xml::Reader::from_reader(musicxml);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => match tag.name().0 {
                "concert-score" => return true,
                "part-list" => return false,
                _ => {}
            },
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// The sounding pitch in tenths of a cent.
fn height(note: &PitchedNote) -> i64 {
    (note.hz.log2() * 12_000.0).round() as i64
}

pub(super) fn unreadable(error: &fjs::Error) -> fjs::Error {
    let message = "MuseScore's export has an error that the score itself does not have";
    let mut diagnostic = Diagnostic::new(Code::MusescoreFailed, message, WRITE_NATIVE);
    diagnostic.note = Some(error.to_string());
    diagnostic.into()
}
