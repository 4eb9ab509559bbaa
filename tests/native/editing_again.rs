//! Scores that MuseScore itself saved, before or after `fjs` had converted them.

use std::fs;

use crate::*;

#[test]
fn pitches_survive_changes_of_instrument_repeated_bars_and_a_22ma() {
    for (name, ratios, last_hz) in [
        ("piccolo-change", "1/1 5/4 1/1 5/4", Some("1303.704")),
        ("clarinet-change", "1/1 5/4 1/1 5/4 3/2 5/3", Some("869.136")),
        ("bar-repeat", "1/1 5/4 3/2 7/4 1/1", None),
        ("ottava-22", "1/1 5/4 3/2 7/4 5/4", Some("651.852")),
    ] {
        let input = case(name);
        let output = converted_file(input.as_bytes(), &Options::default());
        let notes = fjs::notes(&output, &Options::default()).unwrap().notes;
        let found: Vec<_> = notes.iter().map(|note| note.ratio.clone().unwrap()).collect();
        assert_eq!(found.join(" "), ratios, "{name}");
        assert!(
            last_hz.is_none_or(|hz| hz == format!("{:.3}", notes.last().unwrap().hz)),
            "{name}"
        );
        let output = String::from_utf8(output).unwrap();
        assert_eq!(on_each_note(&output, "pitch"), on_each_note(&input, "pitch"));
        assert_eq!(
            output.matches("<RepeatMeasure>").count(),
            input.matches("<RepeatMeasure>").count()
        );
    }
}

#[test]
fn a_new_ratio_changes_its_note_and_the_marks_that_depend_on_it() {
    let input = case("one-new-ratio");
    let output = converted_file(input.as_bytes(), &Options::default());
    let output = String::from_utf8(output).unwrap();
    let changes = |child: &str| {
        let [old, new] = [&input, &output].map(|xml| on_each_note(xml, child));
        let pairs = old.split(' ').zip(new.split(' ')).filter(|(old, new)| old != new);
        pairs.map(|(old, new)| format!("{old} to {new}")).collect::<Vec<_>>().join(", ")
    };
    // 9/7 above a D that is 1.955 cents flat lies 33.129 cents above the tempered F sharp. The
    // next F sharp of the bar had no mark of its own, so it goes on following this one.
    assert_eq!(changes("tuning"), ["-15.641 to 33.129"; 2].join(", "));
    assert_eq!(changes("Fingering"), ". to −7");
    assert_eq!(changes("tpc"), "");
    let mut new_lines = output.lines();
    let lost = input
        .lines()
        .filter(|line| !["Lyrics>", "9/7", "<tuning>"].iter().any(|gone| line.contains(gone)));
    assert_eq!(lost.filter(|line| !new_lines.any(|new| new == *line)).count(), 0);
}

#[test]
fn a_score_at_concert_pitch_stays_so() {
    let output = converted(&case("concert-pitch"));
    assert!(output.contains("<concertPitch>1</concertPitch>") && !output.contains("<Lyrics>"));
    let flute_and_clarinet = "5/4 5/3 15/8 7/4 5/4 5/3 15/8 7/5 5/4 ".repeat(2);
    assert!(
        each_note(&output, |note| note.ratio.clone().unwrap()).starts_with(&flute_and_clarinet)
    );
    // The clarinet's 7/5 is shown as G flat, and would be written as A flat.
    let of_that_note = |child| on_each_note(&output, child).split(' ').nth(16).unwrap().to_owned();
    assert_eq!(["pitch", "tpc", "tpc2"].map(of_that_note), ["66", "8", "10"]);
    assert_eq!(output.matches("accidentalSharp").count(), 0);
}

#[test]
fn released_engravings_keep_their_pitches() {
    let paths =
        fs::read_dir("tests/fixtures/format-1-mscz").unwrap().map(|entry| entry.unwrap().path());
    let scores: Vec<_> = paths.filter(|path| path.extension().unwrap() == "mscz").collect();
    assert!(scores.len() >= 12);
    for path in scores {
        let listed = fs::read_to_string(path.with_extension("").with_extension("pitches")).unwrap();
        let file = fs::read(&path).unwrap();
        for file in [converted_file(&file, &Options::default()), file] {
            let notes = fjs::notes(&file, &Options::default()).unwrap().notes;
            let actual = notes.iter().map(|note| {
                let ratio = note.ratio.as_ref().unwrap();
                format!("{} {:.3} {} {ratio} {:.3}", note.measure, note.beat, note.name, note.hz)
            });
            assert_eq!(actual.collect::<Vec<_>>(), listed.lines().collect::<Vec<_>>(), "{path:?}");
        }
    }
}

#[test]
fn only_a_new_note_is_reported_and_it_is_tuned() {
    let options = Options::default();
    let codes =
        |found: &[Diagnostic]| found.iter().map(|one| one.code.as_str()).collect::<Vec<_>>();
    let edited = fjs::convert(case("one-new-ratio").as_bytes(), &options).unwrap();
    assert_eq!(codes(&edited.diagnostics), ["updated-tuning"]);

    let tuned = fjs::convert(score("{1/1 = C} C4'1/1 E4'5/4").as_bytes(), &options).unwrap().bytes;
    let tuned = String::from_utf8(tuned).unwrap();
    // Against equal temperament, 5/4 is 13.686 cents low and the Pythagorean C is 5.865 low.
    let with_new_note = tuned.replace("<tuning>-19.551</tuning>", "");
    let found = fjs::check(with_new_note.as_bytes(), None, &options).unwrap().diagnostics;
    assert_eq!(codes(&found), ["stale-tuning"]);
    assert_eq!(found[0].beat, Some(2.0));
    let again = fjs::convert(with_new_note.as_bytes(), &options).unwrap();
    assert_eq!(again.summary.retuned, 1);
    assert!(String::from_utf8(again.bytes).unwrap().contains("<tuning>-19.551</tuning>"));
}

#[test]
fn no_line_is_chosen_over_a_bar_that_a_sign_repeats() {
    let mut options = in_c();
    options.lines = fjs::LineChoice::Auto;
    let lines = |score: &str| fjs::convert(score.as_bytes(), &options).unwrap().summary.lines;
    let bar = "E4'5/4 A4'5/3 B4'15/8 E5'5/4";
    let plain = score(&format!("{bar} | r=4"));
    let (start, last) = plain.split_at(plain.rfind("<voice>").unwrap());
    assert_eq!(lines(&plain), 1);
    for (count, sign) in
        [("", "RepeatMeasure>"), ("<measureRepeatCount>1</measureRepeatCount>", "MeasureRepeat>")]
    {
        assert_eq!(lines(&format!("{start}{count}{}", last.replace("Rest>", sign))), 0);
    }
}
