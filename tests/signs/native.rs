//! What only MuseScore's format has.

use crate::*;

/// The text of each element with this name.
fn contents<'a>(score: &'a str, name: &str) -> Vec<&'a str> {
    score.split(&format!("<{name}>")).skip(1).map(|rest| rest.split('<').next().unwrap()).collect()
}

#[test]
fn a_note_that_was_stored_as_a_natural_gets_its_sharp() {
    let output = converted(&mscx("F4,@SharpOneArrowDown F4 E4,&Flat"), &Options::default());
    assert_eq!(contents(&output, "pitch"), ["66", "66", "63"]);
    assert_eq!(contents(&output, "subtype"), ["accidentalSharp", "accidentalFlat"]);
}

#[test]
fn signs_in_a_custom_key_are_read_and_replaced() {
    let entry = |name: &str, degree: u8| {
        format!(r#"<CustDef><sym>accidental{name}</sym><def degree="{degree}"/></CustDef>"#)
    };
    let entries = entry("SharpOneArrowDown", 3) + &entry("NaturalOneArrowDown", 6);
    let key = format!("<voice><KeySig><custom>1</custom>{entries}</KeySig>");
    let score = mscx("F4 B3 B4,@Natural | F5").replacen("<voice>", &key, 1).replace("3.01", "4.00");
    let output = assert_reads(&score, &Options::default(), "45/32 15/8 243/128 45/32");
    assert_eq!(contents(&output, "sym"), ["accidentalSharp"]);
}

#[test]
fn signs_are_removed_from_the_parts_too() {
    let music = "C4 F4,@SharpOneArrowDown F4 B4,&Flat,&LowerOneSeptimalComma";
    let part = format!(
        r#"<Score><Part><Staff id="1"><linkedTo>1</linkedTo></Staff><Instrument></Instrument></Part>{}<name>Voice</name></Score></Score>"#,
        build::mscx_staff(music)
    );
    let output = assert_reads(
        &mscx(music).replace("</Score>", &part),
        &Options::default(),
        "1/1 45/32 45/32 7/4",
    );
    assert_eq!(contents(&output, "pitch"), ["60", "66", "66", "70"].repeat(2));
    assert_eq!(codes(&findings(&output)), "");
}

#[test]
fn a_sign_at_concert_pitch_belongs_to_the_note_that_is_shown() {
    let clarinet = "<Instrument><transposeDiatonic>-1</transposeDiatonic><transposeChromatic>-2</transposeChromatic>";
    let at_concert_pitch = |music: &str| {
        mscx(music)
            .replace("<Instrument>", clarinet)
            .replace("<Score>", "<Score><Style><concertPitch>1</concertPitch></Style>")
    };
    let score = at_concert_pitch("E4,@NaturalOneArrowDown E4 B4,@FlatOneArrowUp");
    assert_reads(&score, &Options::default(), "5/4 5/4 9/5");
    assert_reads(&at_concert_pitch("D4 A4 F4,&JohnstonUp"), &Options::default(), "9/8 5/3 11/8");
}

#[test]
fn a_flat_above_a_note_is_left_alone() {
    let score = mscx("{1/1_=_C} B4,&Flat").replace("</name>", r#"</name><offset x="0" y="-3"/>"#);
    assert_eq!(ratios(&score, &Options::default()), "243/128");
    assert!(converted(&score, &Options::default()).contains("<Symbol>"));
}

#[test]
fn newer_versions_add_the_cents_of_a_sagittal_sign_to_the_tuning() {
    // The Pythagorean E is 1.955 cents high, and its sign lowers it by 21.5.
    let (with_sign, without) = ("E4,@Sagittal5CommaDown,~1.955", "E4,@Sagittal5CommaDown,~-19.55");
    for (version, agrees, disagrees) in [("4.00", without, with_sign), ("4.20", with_sign, without)]
    {
        let score = |music: &str| mscx(music).replace("3.01", version);
        let output = assert_reads(&score(agrees), &Options::default(), "5/4");
        assert!(contents(&output, "tuning")[0].starts_with("-19.55"));
        assert_eq!(
            codes(&diagnostics(&score(disagrees), &Options::default())),
            "unexplained-tuning"
        );
    }
}

#[test]
fn a_tuning_beside_a_sign_that_plays_an_unknown_size_is_not_named() {
    let score = mscx("{1/1_=_C} C4 E4,@Koron,~-52.6");
    assert_reads(&score, &from_tuning(), "1/1 11/9");
    assert_eq!(
        codes(&diagnostics(&score.replace("3.01", "4.20"), &from_tuning())),
        "unnamed-tuning"
    );
}

#[test]
fn a_sign_or_a_tuning_that_only_a_part_has_is_not_lost() {
    for in_part in ["C4 A4,&LowerOneSeptimalComma", "C4 A4,~-15.6"] {
        let part = format!(
            r#"<Score><Part><Staff id="1"><linkedTo>1</linkedTo></Staff><Instrument></Instrument></Part>{}<name>Voice</name></Score></Score>"#,
            build::mscx_staff(&format!("{{1/1_=_C}} {in_part}"))
        );
        let score = mscx("{1/1_=_C} C4 A4").replace("</Score>", &part);
        assert_eq!(codes(&diagnostics(&score, &Options::default())), "unmatched-part");
    }
}

#[test]
fn a_sign_that_belongs_to_no_note_needs_a_ratio() {
    let name = "<name>accidentalNaturalOneArrowDown</name>";
    for (before, symbol) in [
        ("<Chord>", format!("<Symbol>{name}</Symbol>")),
        ("<pitch>", format!(r#"<Symbol>{name}<offset x="0" y="-5"/></Symbol>"#)),
        ("<pitch>", "<FSymbol><font>Bravura</font><code>58050</code></FSymbol>".to_owned()),
    ] {
        let with_symbol = |music| mscx(music).replace(before, &format!("{symbol}{before}"));
        let says = diagnostics(&with_symbol("{1/1_=_C} E4"), &Options::default());
        assert_eq!(codes(&says), "inexact-sign", "{symbol}");
        let output = assert_reads(&with_symbol("{1/1_=_C} E4,'5/4"), &Options::default(), "5/4");
        assert!(!output.contains("Symbol"));
    }
}

#[test]
fn each_voice_keeps_its_own_sign_after_a_unison() {
    let second = build::mscx_staff("E4,@Natural");
    let second = &second[second.find("<voice>").unwrap()..second.find("</Measure>").unwrap()];
    let score =
        mscx("E4,@NaturalOneArrowDown E4").replace("</Measure>", &format!("{second}</Measure>"));
    assert_reads(&score, &Options::default(), "5/4 5/4 81/64");
}
