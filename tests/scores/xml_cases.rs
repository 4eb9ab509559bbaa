//! Markup inside comments, CDATA sections, processing instructions and attributes misleads neither
//! the reader nor the writer. `converted` and `parsed` check each output.

use crate::*;

fn case(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/cases");
    std::fs::read_to_string(format!("{folder}/{name}.musicxml")).unwrap()
}

fn text_of(music: &str) -> String {
    String::from_utf8(score(music)).unwrap()
}

/// Parses with roxmltree, which shares no code with the parser under test.
#[track_caller]
fn parsed(xml: &str) -> roxmltree::Document<'_> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(xml, options).unwrap()
}

#[track_caller]
fn output_of(input: &str) -> String {
    let output = converted(input.as_bytes(), &Options::default());
    parsed(&output);
    output
}

#[track_caller]
fn rows(xml: &str) -> Vec<fjs::NoteRow> {
    fjs::notes(xml.as_bytes(), &Options::default()).unwrap().notes
}

#[track_caller]
fn ratios(xml: &str) -> String {
    rows(xml).into_iter().map(|note| note.ratio.unwrap()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn refusal(xml: &str) -> String {
    fjs::convert(xml.as_bytes(), &in_c()).unwrap_err().to_string()
}

/// A timewise score. Each bar lists the `id` of each part in it, which then has one rest.
fn timewise(bars: &[&str]) -> String {
    let part = |id| format!(r#"<part id="{id}"><note><rest/><duration>1</duration></note></part>"#);
    let measure = |(number, ids): (u32, &&str)| {
        let parts: String = ids.chars().map(part).collect();
        format!(r#"<measure number="{number}" id = 'm{number}'>{parts}</measure>"#)
    };
    let measures: String = (1..).zip(bars).map(measure).collect();
    format!("<score-timewise><part-list/>{measures}</score-timewise>")
}

#[test]
fn a_sign_keeps_its_start_tag_whatever_its_attributes_hold() {
    let input = case("angle-in-attribute");
    let output = output_of(&input);
    assert_eq!(ratios(&output), "8192/6561");
    assert!(output.contains(r#"<accidental font-family="a>b">flat</accidental>"#));
    let font = output_of(&input.replace("a>b", "smufl"));
    assert!(font.contains(r#"<accidental font-family="smufl">flat<"#));
    let glyph = output_of(&input.replace(r#""a>b""#, r#""a>b" smufl="accidentalNatural""#));
    assert!(glyph.contains("<accidental>flat<"));
}

#[test]
fn only_real_comments_are_kept_from_a_removed_element() {
    let input = case("comment-in-instruction");
    let output = output_of(&input);
    assert_eq!(ratios(&output), "5/4");
    assert!(!output.contains("a -- b"));
    let others = "<syllabic><![CDATA[<!-- no -->]]></syllabic><!-- yes -->";
    let output = output_of(&input.replace("<text>", &format!("{others}<text>")));
    assert!(output.contains("<!-- yes -->") && !output.contains("<!-- no -->"));
}

#[test]
fn only_a_real_declaration_defines_an_entity() {
    let input = case("entity-in-comment");
    for decoy in [
        r#"<!-- <!ENTITY r "81/64"> -->"#,
        r#"<!-- it's > <!ENTITY r "81/64"> -->"#,
        r#"<?x > <!ENTITY r "81/64"> ?>"#,
        r#"<!ENTITY x '> <!ENTITY r "81/64">'>"#,
    ] {
        let input = input.replace(r#"<!-- <!ENTITY r "81/64"> -->"#, decoy);
        assert_eq!(ratios(&output_of(&input)), "5/4", "{decoy}");
    }
}

#[test]
fn only_a_real_reference_is_expanded() {
    let output =
        output_of(&case("entity-in-cdata").replace("<note>", "<!-- &s; --><?x &s;?><note>"));
    assert_eq!(ratios(&output), "5/4");
    assert!(output.contains("<![CDATA[&s;]]>") && output.contains("<!-- &s; --><?x &s;?>"));
    let endless = case("entity-in-cdata").replace("]>\n", "<!ENTITY e \"&e;\">]>\n<!-- &e; -->");
    assert_eq!(ratios(&output_of(&endless)), "5/4");
}

#[test]
fn an_attribute_that_cannot_be_read_is_refused() {
    let input = case("unquoted-attribute");
    for (attribute, fault) in [
        ("type=start", "lacks its quotation marks"),
        ("type", "has no value"),
        (r#"type="stop" type="start""#, "is given twice"),
        (r#"type="&start;""#, "is not defined in the file"),
    ] {
        let message = refusal(&input.replace("type=start", attribute));
        assert!(message.contains("<tie>") && message.contains(fault), "{message}");
    }
    let repaired = input.replace("=start", "\n= 'st&#97;rt'");
    assert_eq!(ratios(&output_of(&repaired)), "5/4 5/4");
    assert!(refusal(&repaired.replace("\"UTF-8\"", "UTF-8")).contains("quotation marks"));
}

#[test]
fn late_divisions_are_found_by_the_parser() {
    let input = case("divisions-in-comment");
    let second_beat = |input: &str| rows(&output_of(input))[1].beat;
    assert_eq!(second_beat(&input), 2.0);
    let real = "<!-- </part> --><attributes><divisions ><!-- 1 -->2</divisions></attributes>";
    assert_eq!(second_beat(&input.replace("<!-- <divisions>1</divisions> -->", real)), 3.0);
}

#[test]
fn words_are_never_written_into_a_symbol() {
    let input = text_of(
        "`<direction><direction-type><symbol\n>space</symbol><words>1/1 = C</words></direction-type></direction>` D4",
    );
    let options = with(|options| options.tonic = Some("D".parse().unwrap()));
    let output = converted(input.as_bytes(), &options);
    assert!(output.contains("1/1 = D</words>"), "{output}");
}

#[test]
fn only_the_declaration_names_the_encoding() {
    let instruction = r#"<?xml-model encoding="KOI8-R"?>"#;
    let input = text_of("{1/1 = C} E4'5/4");
    let input = input.replace(r#"<?xml version="1.0" encoding="UTF-8"?>"#, instruction);
    assert!(output_of(&input).starts_with(instruction));
}

#[test]
fn a_part_that_enters_late_sounds_with_the_others() {
    let input = case("late-part");
    for xml in [&input, &output_of(&input)] {
        assert_eq!(ratios(xml), "1/1 1/1 5/4");
        let last = rows(xml).pop().unwrap();
        assert_eq!((last.measure.as_str(), format!("{:.2}", last.hz).as_str()), ("2", "330.00"));
    }
}

#[test]
fn a_part_gets_an_empty_bar_wherever_it_is_absent() {
    let output = converted(timewise(&["A", "BA", "", "B", "AB"]).as_bytes(), &in_c());
    let document = parsed(&output);
    let bars = document.descendants().filter(|node| node.has_tag_name("measure")).map(|bar| {
        let has_note = bar.children().any(|child| child.has_tag_name("note"));
        format!("{}{}", bar.attribute("number").unwrap(), if has_note { "" } else { "-" })
    });
    assert_eq!(bars.collect::<Vec<_>>().join(" "), "1 2 4- 5 1- 2 4 5");
    assert_eq!(document.descendants().filter(|node| node.attribute("id") == Some("m2")).count(), 1);
    assert!(refusal(&timewise(&["AA"])).contains("in one bar twice"));
}

#[test]
fn regrouping_renames_only_the_root_and_its_doctype() {
    let doctype = r#"<!DOCTYPE score-timewise SYSTEM "timewise.dtd" [<!ENTITY t "timewise">]>"#;
    let comment = "<!-- <score-timewise><measure> -->";
    let input = format!("\u{feff}{doctype}{comment}{}", timewise(&["A"]));
    let output = converted(input.as_bytes(), &in_c());
    let doctype = r#"<!DOCTYPE score-partwise SYSTEM "partwise.dtd" [<!ENTITY t "timewise">]>"#;
    assert!(output.starts_with(&format!("\u{feff}{doctype}{comment}<score-partwise>")));
    parsed(&output);
}
