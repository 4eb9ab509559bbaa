//! The notes of a score as values.

use fjs::{Options, ScorePitches};

use crate::*;

fn sample(name: &str, options: &Options) -> ScorePitches {
    fjs::pitches(&std::fs::read(format!("samples/{name}.musicxml")).unwrap(), options).unwrap()
}

#[test]
fn the_harmonic_series_has_its_partials_in_every_dialect() {
    for dialect in [Dialect::standard(), Dialect::neutral(), Dialect::standard().upward()] {
        let mut options = Options::default();
        options.dialect = Some(dialect.clone());
        let score = sample("harmonic-series", &options);
        assert_eq!((&score.dialect, score.notes.len()), (&dialect, 32));
        let first = &score.notes[0];
        for (partial, note) in (1..).zip(&score.notes) {
            let ratio = Ratio::new(partial, 1).unwrap();
            assert_eq!(&note.concert - &first.concert, dialect.interval(&ratio));
            assert_eq!(note.ratio, Some(&ratio * first.ratio.as_ref().unwrap()));
            assert!((note.cents - first.cents - ratio.cents()).abs() < 1e-6);
            assert!((note.hz / first.hz - partial as f64).abs() < 1e-9);
        }
    }
}

#[test]
fn a_clarinet_in_b_flat_is_written_a_tone_above_its_sound() {
    for note in sample("duo", &Options::default()).notes {
        let transposition = if note.part.contains("Clarinet") { "M2" } else { "P1" };
        assert_eq!((&note.written - &note.concert).to_string(), transposition);
        assert_eq!(note.tonic + note.interval, note.concert);
    }
}

#[test]
fn the_values_agree_with_the_report() {
    let file = std::fs::read("samples/bach-prelude.musicxml").unwrap();
    let rows = fjs::notes(&file, &Options::default()).unwrap().notes;
    let notes = sample("bach-prelude", &Options::default()).notes;
    assert_eq!(notes.len(), rows.len());
    for (note, row) in notes.into_iter().zip(rows) {
        assert_eq!(note.ratio.map(|ratio| ratio.reduced().to_string()), row.ratio);
        assert_eq!(
            (note.part, note.measure, note.beat, note.staff, note.voice, note.hz),
            (row.part, row.measure, row.beat, row.staff, row.voice, row.hz)
        );
    }
}
