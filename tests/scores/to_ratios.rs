//! `ratios`, and the summary of a score's pitches.

use fjs::RatioForm;

use crate::*;

/// Each note's lyrics and fingerings after `ratios`. Also asserts that no pitch has changed.
#[track_caller]
fn with_ratios(music: &str, options: &Options) -> [String; 2] {
    let output = fjs::ratios(score(music), options).unwrap().bytes;
    let pitches = |file: &[u8]| {
        fjs::notes(file, &Options::default())
            .unwrap()
            .notes
            .iter()
            .map(|note| format!("{:.6}", note.hz))
            .collect::<Vec<_>>()
    };
    assert_eq!(pitches(&output), pitches(&score(music)));
    in_both_formats(music, |file| pitches(&fjs::ratios(file, options).unwrap().bytes));
    assert_eq!(fjs::ratios(&output, options).unwrap().bytes, output);
    let xml = String::from_utf8(output).unwrap();
    assert!(
        !xml.contains("FJS key")
            && !xml.contains("bracket")
            && !xml.contains("2060")
            && !xml.contains('\u{2060}')
    );
    [on_each_note(&xml, "text"), on_each_note(&xml, "fingering")]
}

#[test]
fn every_note_gets_its_ratio_in_a_verse_of_its_own() {
    let music = "{FJS key: E5} E4~'la | ~E4 [7 Bb4 ] C4!• +G4!5";
    assert_eq!(
        with_ratios(music, &Options::default()),
        ["la&5/4 5/4 7/4 40/27&1/1 .", ". . . . ."]
    );
    let xml =
        String::from_utf8(fjs::ratios(score(music), &Options::default()).unwrap().bytes).unwrap();
    assert_eq!((xml.matches(r#"<lyric number="1""#).count(), xml.contains("1/1 = C")), (1, true));
}

#[test]
fn fingerings_are_used_where_lyrics_would_not_read_back() {
    assert_eq!(
        with_ratios("E4!5 +E5 gA4!5 A4", &Options::default()),
        [". . . 5/3", "5/4 81/64 5/3 ."]
    );
    assert_eq!(
        with_ratios("E4!5:2", &with(|options| options.ratio_form = RatioForm::Fingerings)),
        [".", "2&5/4"]
    );
}

#[test]
fn another_tonic_measures_the_same_pitches() {
    let from_g = with(|options| options.tonic = Some("G".parse().unwrap()));
    assert_eq!(with_ratios("{1/1 = C} E4!5 C4", &from_g)[0], "5/3 4/3");
    assert_eq!(with_ratios("{1/1 = C} E4'5/4 C4'1/1", &from_g)[0], "5/3 4/3");
}

#[test]
fn a_long_ratio_is_written_as_powers() {
    let [lyric, _] =
        with_ratios("C4!18446744073709551557,18446744073709551533", &Options::default());
    assert_eq!(lyric, "18446744073709551533*18446744073709551557/(2^127)");
    assert_eq!(with_ratios("C4!3", &Options::default())[0], "531441/524288");
}

#[test]
fn the_summary_counts_each_concert_pitch_from_the_first_tonic() {
    let music = score("{1/1 = C} E4:5/4 Bb3:7/4 | {1/1 = E^5} E5:1/1 // T-1,-2 F#4:5/4");
    let summary = fjs::notes(&music, &Options::default()).unwrap().summary;
    let rows: Vec<_> = summary
        .pitches
        .iter()
        .map(|row| {
            format!("{} {} {:.0} {}", row.ratio.as_ref().unwrap(), row.name, row.cents, row.count)
        })
        .collect();
    assert_eq!(
        (rows, summary.prime_limit),
        (vec!["5/4 E^5 386 3".into(), "7/4 Bb^7 969 1".into()], 7)
    );
}

#[test]
fn text_that_a_new_tonic_would_turn_into_ratios_is_refused() {
    for music in ["C3'6/4 D3 E3 F3 G3", "C4'4:5:6 +E4 +G4", "C4'5/0", "{1/2} D4 E4 F4"] {
        assert_eq!(
            fjs::ratios(score(music), &Options::default()).unwrap_err().code(),
            fjs::Code::StrayRatio,
            "{music}"
        );
    }
}
