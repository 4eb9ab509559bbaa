//! Time, pitch and text, as MuseScore stores them.

use crate::*;

fn places(xml: &str) -> String {
    each_note(xml, |note| format!("{}:{:.2}", note.measure, note.beat))
}

/// Gives each of the first bars its own properties.
fn with_bar_properties(music: &str, properties: &[&str]) -> String {
    let add = |xml: String, new: &&str| xml.replacen("<Measure>", &format!("<Measure >{new}"), 1);
    properties.iter().fold(score(music), add)
}

fn tuplet(actual: u32, normal: u32) -> String {
    format!(
        "`<Tuplet><normalNotes>{normal}</normalNotes><actualNotes>{actual}</actualNotes></Tuplet>`"
    )
}

#[test]
fn tuplets_nest_and_dots_and_gaps_move_the_time() {
    let (triplet, end) = (tuplet(3, 2), "`<endTuplet/>`");
    let music = format!("{triplet} C4 {triplet} D4=0.5 E4=0.5 F4=0.5 {end} G4 {end} A4");
    assert_eq!(places(&score(&music)), "1:1.00 1:1.67 1:1.89 1:2.11 1:2.33 1:3.00");
    assert_eq!(
        places(&score("C4 D4").replacen("<durationType>", "<dots>2</dots><durationType>", 1)),
        "1:1.00 1:2.75"
    );
    assert_eq!(
        places(&score("C4=4 & `<location><fractions>3/8</fractions></location>` E4")),
        "1:1.00 1:2.50"
    );
}

#[test]
fn a_staff_with_a_time_signature_of_its_own_is_stretched() {
    let three_in_two = "`<TimeSig><sigN>3</sigN><sigD>4</sigD><stretchN>3</stretchN><stretchD>2</stretchD></TimeSig>`";
    // Of the three notes, only the last starts after the new 1/1.
    let xml =
        score(&format!("{{1/1 = C}} C4 {{1/1 = D}} D4 // {three_in_two} E4:5/4 E4:5/4 E4:9/8"));
    assert_eq!(places(&xml), "1:1.00 1:2.00 1:1.00 1:2.00 1:3.00");
    assert_eq!(names(xml), "C4 D4 E4^5 E4^5 E4");
}

#[test]
fn grace_notes_that_follow_their_chord_are_stored_before_it_and_last_first() {
    let xml = score("gG4 gF4 gD4 E4 A4").replacen("<acciaccatura/>", "<grace16after/>", 2);
    assert_eq!(names(xml), "D4 E4 F4 G4 A4");
}

#[test]
fn bars_are_numbered_as_musescore_shows_them() {
    let section = "<LayoutBreak><subtype>section</subtype></LayoutBreak>";
    let going_on =
        section.replace("</subtype>", "</subtype><startWithMeasureOne>0</startWithMeasureOne>");
    let properties =
        ["<irregular>1</irregular>", "", "<noOffset>10</noOffset>", &going_on, section];
    let xml = with_bar_properties("C4 | C4 | C4 | C4 | C4 | C4", &properties);
    assert_eq!(each_note(xml, |note| note.measure.clone()), "0 1 12 13 14 1");
}

#[test]
fn a_multi_bar_rest_is_not_counted_and_its_texts_change_with_those_of_its_first_bar() {
    let xml = with_bar_properties(
        "{1/1 = D} r | {1/1 = D} r | r | E4:5/4",
        &["", "<multiMeasureRest>2</multiMeasureRest>"],
    );
    assert_eq!(places(&xml), "3:1.00");
    assert_eq!(converted(&xml).matches("1/1 = C").count(), 2);
}

#[test]
fn an_8va_moves_every_voice_of_its_staff_up_to_its_end() {
    let location = |fraction| format!("<location><fractions>{fraction}</fractions></location>");
    for (kind, moved) in [("8va", 5), ("8vb", 3), ("15ma", 6), ("22mb", 1)] {
        let start = format!(
            "`<Spanner type=\"Ottava\"><Ottava><subtype>{kind}</subtype></Ottava><next>{}</next></Spanner>`",
            location("1/4")
        );
        let stop =
            format!("`<Spanner type=\"Ottava\"><prev>{}</prev></Spanner>`", location("-1/4"));
        let xml = score(&format!("C4 {start} E4:5/4 {stop} G4 & r A4 // r B4"));
        assert_eq!(names(&xml), format!("C4 E{moved}^5 G4 A{moved} B4"));
        assert_eq!(on_each_note(&converted(&xml), "pitch"), "60 64 67 69 71");
    }
}

#[test]
fn a_shorter_8va_does_not_end_a_longer_one() {
    let line = |quarters: i32| {
        let [there, back] = [quarters, -quarters]
            .map(|by| format!("<location><fractions>{by}/4</fractions></location>"));
        [format!("<Ottava/><next>{there}</next>"), format!("<prev>{back}</prev>")]
            .map(|end| format!("`<Spanner type=\"Ottava\">{end}</Spanner>`"))
    };
    let ([start, stop], empty, short) = (line(3), line(0).join(" "), line(1).join(" D4 "));
    assert_eq!(names(score(&format!("{start} {empty} C4 {short} E4 {stop} F4"))), "C5 D5 E5 F4");
}

#[test]
fn a_mark_holds_on_the_staff_that_its_note_is_drawn_on() {
    assert_eq!(names(score("E4!5@2 E4 E4@2")), "E4^5 E4 E4^5");
}

#[test]
fn a_partial_tie_starts_or_stops_a_tie() {
    let incoming =
        "<PartialTie><partialSpannerDirection>incoming</partialSpannerDirection></PartialTie>";
    let xml = mscx::score("4.60", "E4~!5 | ~E4")
        .replace(r#"<Spanner type="Tie"><prev/></Spanner>"#, incoming);
    assert_eq!(names(xml), "E4^5 E4^5");
}

#[test]
fn a_custom_key_gives_its_signs_to_the_letters_of_an_fjs_key() {
    let in_3 = r#"<KeySym><sym>accidentalFlat</sym><pos x="0" y="0.5"/></KeySym>"#;
    let in_4 =
        r#"<CustDef><sym>accidentalFlat</sym><def degree="2" xAlt="0" octAlt="0"/></CustDef>"#;
    for (version, sign) in [("3.02", in_3), ("4.00", in_4)] {
        let music = format!("`<KeySig><custom>1</custom>{sign}</KeySig>` {{FJS key: E-5}} Eb4 E4");
        assert_eq!(names(mscx::score(version, &music)), "Eb4_5 E4");
    }
}

#[test]
fn a_late_key_signature_is_read_as_it_is_written() {
    let key = "`<KeySig><concertKey>0</concertKey><actualKey>2</actualKey></KeySig>`";
    assert_eq!(names(mscx::score("4.40", &format!("T-1,-2 {key} {{FJS key: F5}} F#4"))), "F#4^5");
}

#[test]
fn hidden_staves_are_tuned_and_drums_are_not() {
    let xml = score("E4:5/4 // E4:5/4 // E4")
        .replace("<Instrument><longName>Voice 2", "<show>0</show><Instrument><longName>Voice 2")
        .replace("Voice 3</longName>", "Voice 3</longName><useDrumset>1</useDrumset>");
    assert_eq!(on_each_note(&converted(&xml), "tuning"), "-19.551 -19.551 .");
}

#[test]
fn texts_are_read_through_formatting_and_symbols_and_in_frames() {
    let tonic = r#"<b>1/1</b> = <font face="Edwin"/>B<sym>accidentalFlat</sym>"#;
    let frame = format!("<VBox><Text><text>{tonic}</text></Text></VBox><Measure>");
    for xml in
        [score(&format!("{{{tonic}}} D4:<i>5</i>/4")), score("D4:5/4").replace("<Measure>", &frame)]
    {
        let notes = fjs::notes(xml.as_bytes(), &Options::default()).unwrap();
        assert_eq!((&*notes.notes[0].name, listed(&notes.diagnostics)), ("D4^5", String::new()));
    }
}

#[test]
fn a_message_gives_the_part_the_bar_and_the_beat() {
    let found = &diagnostics(score("C4 // C4:1/1 | r E4:6/5"))[0];
    assert_eq!(
        (found.part.as_deref(), found.measure.as_deref(), found.beat),
        (Some("Voice 2"), Some("2"), Some(2.0))
    );
}
