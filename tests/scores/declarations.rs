//! 1/1 and the pitch standard.

use crate::*;

fn ratios(file: &[u8]) -> String {
    let notes = fjs::notes(file, &Options::default()).unwrap().notes;
    notes.into_iter().map(|note| note.ratio.unwrap()).collect::<Vec<_>>().join(" ")
}

fn note_names(music: &str) -> String {
    names_in(converted_music(music, &Options::default()).as_bytes(), &Options::default())
}

#[test]
fn a_tonic_is_read_as_people_write_it() {
    for tonic in [
        "1/1 = Bb",
        "1/1=B♭3",
        "Slowly, 1/1 = B flat.",
        "(1/1 = B-flat)",
        "1/1 = B Flat",
        "1/1 = Bb B♭ clarinet",
        "1/1 = Bb</words><words>mf",
        "1/1 = Bb</words><words>A4 = 442 Hz",
        "1/1 = B\u{e260}",
        "1/1 = Bb3 = 233 Hz",
        "Bb = 1/1",
        "B flat = 1/1",
        "1/1: Bb",
        "1/1 → B♭",
        "1/1 = Bb subito p",
        "1/1 = Bb 2nd time",
        "1/1 = Bb, 1/1: a pure tone",
    ] {
        assert_eq!(note_names(&format!("{{{tonic}}} D4:5/4")), "D4^5", "{tonic}");
    }
    assert_eq!(note_names("{1/1 = E ^5} G#4:5/4"), "G#4^25");
    assert_eq!(note_names("{1/1 = F ##} G4:1/1"), "F##4");
    assert_eq!(note_names("{1/1 = E^5} G#4:5/4"), "G#4^25");
    assert_eq!(codes_with("{1/1 = E5} G#4:5/4", &Options::default()), "tonic-octave");
    let endless = format!("{{1/1 = G{}}} G4:1/1", " b".repeat(20_000));
    assert_eq!(codes_with(&endless, &Options::default()), "invalid-tonic");
    assert_eq!(codes_with("{1/1 = H} G#4:5/4", &Options::default()), "invalid-tonic");
    assert_eq!(codes_with("{1/1 = C} C4 // {1/1 = D} C4", &Options::default()), "invalid-tonic");
}

#[test]
fn a_tonic_applies_to_all_parts_and_the_first_also_to_earlier_notes() {
    let music = "E4:5/4 F#4:5/4 | F#4:5/4 // r {1/1 = D} r // {1/1 = C} r";
    assert_eq!(note_names(music), "E4^5 F#4^5 F#4^5");
    assert_eq!(note_names("F#4:5/4 | {1/1 = D} D4:1/1"), "F#4^5 D4");
}

#[test]
fn a_credit_counts_and_is_restated_in_the_first_part() {
    let credit = "<credit><credit-words>1/1 = D</credit-words></credit><part-list>";
    let file = String::from_utf8(score("F#4:5/4")).unwrap().replace("<part-list>", credit);
    assert_eq!(converted(file.as_bytes(), &Options::default()).matches("1/1 = D").count(), 2);
}

#[test]
fn the_option_replaces_the_first_tonic_but_not_the_pitch_standard() {
    let output = converted_music("{1/1 = D4 = 300 Hz} E4:5/4 D4:9/8 | {1/1 = D} F#4:5/4", &in_c());
    assert_eq!(ratios(output.as_bytes()), "5/4 9/8 5/4");
    assert_eq!(
        fjs::notes(output.as_bytes(), &Options::default()).unwrap().notes[1].hz.round(),
        300.0
    );
}

#[test]
fn a_tonic_is_a_concert_pitch() {
    assert_eq!(note_names("{1/1 = C} T-1,-2 F#4:5/4 D4:1/1 | T-4,-7 B4:5/4"), "F#4^5 D4 B4^5");
}

#[test]
fn a_missing_tonic_is_inferred_and_written() {
    let music = "D4:1/1 F#4:5/4 A4:3/2";
    assert_eq!(codes_with(music, &Options::default()), "inferred-tonic");
    assert!(converted_music(music, &Options::default()).contains("1/1 = D<"));
    assert_eq!(note_names("Gb4:1/1 Bb4:5/4"), "Gb4 Bb4^5");
}

#[test]
fn text_that_only_looks_like_ratios_passes_through() {
    for music in ["{1/2} C4 D4 E4 F4", "C3'6/4 D3'6/4 E3'5/3 F3'6/5"] {
        let done = fjs::convert(score(music), &Options::default()).unwrap();
        assert_eq!(
            (done.bytes, listed(&done.diagnostics)),
            (score(music), "ignored-ratios".into())
        );
    }
    assert_eq!(codes_with("C4 E4", &Options::default()), "no-ratios");
}

#[test]
fn ratios_that_no_tonic_fits_are_an_error() {
    assert_eq!(codes_with("C4:1/1 D4:15/8 E4:3/2 F4:81/64", &Options::default()), "unknown-tonic");
}

#[test]
fn frequencies_follow_the_pitch_standard() {
    let hertz = |music: &str| {
        let notes = fjs::notes(&score(music), &in_c()).unwrap().notes;
        notes.iter().map(|note| format!("{:.2}", note.hz)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(hertz("A4 E5 A4!5"), "440.00 660.00 434.57");
    assert_eq!(hertz("{A4 = 442 Hz} A3 // T-1,-2 B4"), "221.00 442.00");
    assert_eq!(hertz("{A4 = 442} A4 | {a' = 415 Hz} A4"), "442.00 415.00");
    assert_eq!(hertz("{A = 415,5 Hz} A4"), "415.50");
}

#[test]
fn what_follows_a_tonic_is_never_dropped_in_silence() {
    for tonic in ["C 5", "C sub 5", "C -5", "C +14c", "C half-sharp", "C double sharp", "C 256"] {
        let music = format!("{{1/1 = {tonic}}} C4:1/1");
        assert_eq!(codes_with(&music, &Options::default()), "invalid-tonic", "{tonic}");
    }
}

#[test]
fn a_frequency_is_read_as_people_write_it_and_outlasts_another_tonic() {
    for text in [
        "1/1 = Bb3 (230 Hz)",
        "1/1 = Bb, 230 Hz",
        "1/1 = Bb 230Hz",
        "1/1 = B flat at 230.0 hz",
        "1/1 = B flat = 230 Hz",
        "B flat = 230 Hz",
        "1/1 = Bb - 230 Hertz",
    ] {
        let input = score(&format!("{{{text}}} Bb3"));
        for file in [converted(&input, &in_c()).into_bytes(), input] {
            let notes = fjs::notes(&file, &Options::default()).unwrap().notes;
            assert_eq!(format!("{:.2}", notes[0].hz), "230.00", "{text}");
        }
    }
    for text in ["1/1 = Bb3 = 230", "1/1 = Bb (ca. 230 Hz)", "Bb = 1/1 (230 Hz)"] {
        assert_eq!(
            codes_with(&format!("{{{text}}} Bb3:1/1"), &Options::default()),
            "invalid-tonic",
            "{text}"
        );
    }
}

#[test]
fn prose_declares_nothing() {
    for text in [
        "A 50 Hz hum",
        "Drone on G2 (100 Hz)",
        "1/1 = C, G = 702",
        "1/1 = C&#10;E = 386 cents",
        "1/1 = C&#10;⁵ lowers a note",
        "1/1 = C&#10;b. 1950",
        "Psalm 1:1: A song",
        "Op. 1/1: D minor",
        "1/1: D minor",
        "Section B = 1:1 tempo",
        "Swing 1:1 = straight",
    ] {
        let input = score(&format!("{{1/1 = C}} {{{text}}} A4:27/16"));
        let note = fjs::notes(&input, &Options::default()).unwrap().notes.remove(0);
        assert_eq!((&*note.name, note.hz), ("A4", 440.0), "{text}");
    }
    assert_eq!(codes_with("{A = 440-442 Hz} A4", &Options::default()), "no-ratios");
}

#[test]
fn two_pitch_standards_at_one_moment_get_a_warning() {
    assert_eq!(codes("{A4 = 415 Hz} C4'1/1 // {A4 = 442 Hz} C4'1/1"), "two-standards");
    assert_eq!(codes("{A4 = 440 Hz} C4'1/1 // {D4 = 293.33 Hz} C4'1/1"), "");
    assert_eq!(codes("{A4 = 415 Hz} C4'1/1 {A4 = 442 Hz} C4"), "");
}
