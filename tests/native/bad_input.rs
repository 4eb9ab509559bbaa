//! Damaged and absurd files get a clear refusal or a warning.

use fjs::{Code, Dialect, KeyChoice, LineChoice};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::*;

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let archive = zipped(&mscx::with_parts("4.20", "E4:5/4", &[(0, "E4:5/4")]));
    for file in [&archive[..], score("E4:5/4").trim_end().as_bytes()] {
        for length in 100..file.len() {
            assert_eq!(codes(&file[..length]), "malformed-file", "{length}");
        }
    }
}

#[test]
fn an_archive_needs_one_main_score() {
    let member = |name: &str| (name.to_owned(), score("E4").into_bytes());
    for names in [["score_style.mss", "Excerpts/a/a.mscx"], ["a.mscx", "b.mscx"]] {
        assert_eq!(codes(zipped(&names.map(member).into())), "malformed-file");
    }
}

#[test]
fn a_zip_bomb_is_refused_whether_or_not_it_gives_its_true_size() {
    for (size, code) in [(u32::MAX - 1, "limit-exceeded"), (10, "malformed-file")] {
        let mut archive = zipped(&vec![("a.mscx".into(), vec![b' '; 1 << 20])]);
        let directory = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
        archive[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        assert_eq!(codes(archive), code);
    }
}

#[test]
fn deep_nesting_is_refused_wherever_it_is() {
    let nested =
        |name: &str| format!("<{name}>").repeat(50_000) + &format!("</{name}>").repeat(50_000);
    let frames = score("E4").replace("<Measure>", &(nested("HBox") + "<Measure>"));
    for xml in
        [score(&format!("`{}` E4", nested("a"))), score(&format!("{{{}}} E4", nested("b"))), frames]
    {
        assert_eq!(codes(xml), "limit-exceeded");
    }
}

#[test]
fn absurd_durations_are_refused() {
    let tuplet = |actual| {
        format!("<Tuplet><normalNotes>2</normalNotes><actualNotes>{actual}</actualNotes></Tuplet>")
    };
    let rests = ["0/1", "-1/4", "1/0", "99999999999999999999/1"]
        .map(|length| format!("<Rest><duration>{length}</duration></Rest>"));
    let others = [tuplet(0), tuplet(65521).repeat(9), "<TimeSig><sigD>0</sigD></TimeSig>".into()];
    for xml in rests.iter().chain(&others) {
        assert_eq!(codes(score(&format!("`{xml}` E4:5/4"))), "malformed-file", "{xml}");
    }
}

#[test]
fn a_spelling_with_more_flats_than_any_sign_has_does_not_stop_the_writer() {
    let xml = score("Bb4 F#4:11/8$sharp").replace("<tpc>12<", "<tpc>-128<");
    assert_eq!(codes(xml), "unannotated-notes");
}

#[test]
fn spanners_with_no_end_are_reported() {
    let ottava = "`<Spanner type=\"Ottava\"><Ottava/><next><location><measures>2147483647</measures></location></next></Spanner>`";
    assert_eq!(codes(score(&format!("{ottava} E4:5/4"))), "unended-ottava");
    assert_eq!(codes(score("[5 E4")), "invalid-line");
    assert_eq!(names(converted(&score("E4~:5/4 | ~G4"))), "E4^5 G4");
}

/// Each part is compared with the whole score, so their number must have a limit.
#[test]
fn thousands_of_parts_or_staves_are_refused() {
    for version in ["3.02", "4.20"] {
        let mut members = mscx::with_parts(version, "E4:5/4", &[(0, "E4"); 1001]);
        for (index, (name, _)) in members.iter_mut().enumerate().skip(2) {
            *name = format!("Excerpts/{index}/{index}.mscx");
        }
        assert_eq!(codes(zipped(&members)), "limit-exceeded");
    }
    assert_eq!(codes(score(&["E4"; 1001].join(" // "))), "limit-exceeded");
}

#[test]
fn thousands_of_key_changes_in_one_bar_are_refused() {
    assert_eq!(codes(score(&("K1 ".repeat(1001) + "E4"))), "limit-exceeded");
}

/// Removes, repeats or moves an element, or changes its text to a number.
fn mutate(xml: &mut String, random: &mut ChaCha8Rng) {
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let document = roxmltree::Document::parse(xml).unwrap();
    let elements: Vec<_> =
        document.descendants().filter(|node| node.is_element()).skip(2).collect();
    if elements.is_empty() {
        return;
    }
    let [element, other] = [(); 2].map(|()| elements[below(elements.len())]);
    let (range, name) = (element.range(), element.tag_name().name());
    let number = ["0", "1", "-1", "2", "7", "33", "127", "-128", "1/3", "-5/4"][below(10)];
    let (range, new) = match below(6) {
        0 => (range, String::new()),
        1 => (range.end..range.end, xml[range].to_owned()),
        2 => (range.start..range.start, xml[other.range()].to_owned()),
        3 => (range, format!("<{name}/>")),
        _ => (range, format!("<{name}>{number}</{name}>")),
    };
    xml.replace_range(range, &new);
}

#[test]
fn no_mutation_causes_a_panic_or_an_internal_error() {
    let music = "{FJS key: E5} gD4 E4~'5/4 +G4:3/2 | ~E4 [7 Bb4!1 ] F#4:11/8$sharp & C4@2 A4:5/3";
    let clarinet = "T-1,-2 K2 F#4:5/4 | T0,0 F#4:7/5 {1/1 = D} G4:21/16=2";
    let seeds = ["3.01", "3.02"].map(|version| {
        mscx::with_parts(version, &format!("{music} // {clarinet}"), &[(0, music), (1, clarinet)])
    });
    let mut seeds = seeds.map(|members| String::from_utf8(members[0].1.clone()).unwrap()).to_vec();
    seeds.extend([mscx::score("4.60", music), mscx::score("4.20", clarinet), case("ottava-22")]);
    let rounds = std::env::var("FJS_MUTATIONS").map_or(200, |rounds| rounds.parse().unwrap());
    let mut failures = Vec::new();
    for round in 0..rounds {
        let (mut random, mut xml) =
            (ChaCha8Rng::seed_from_u64(round as u64), seeds[round % seeds.len()].clone());
        (0..1 + round % 3).for_each(|_| mutate(&mut xml, &mut random));
        let mut options = in_c();
        match round % 4 {
            1 => (options.key, options.lines) = (KeyChoice::Auto, LineChoice::Auto),
            2 => (options.key, options.lines) = (KeyChoice::None, LineChoice::None),
            3 => options.dialect = Some(Dialect::neutral()),
            _ => {}
        }
        let file = xml.as_bytes();
        let errors = [
            fjs::convert(file, &options).err(),
            fjs::ratios(file, &options).err(),
            fjs::fix(file, None, &options).err(),
        ];
        if let Some(error) =
            errors.iter().flatten().find(|error| error.code() == Code::InternalError)
        {
            failures.push(format!("round {round}: {error}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
