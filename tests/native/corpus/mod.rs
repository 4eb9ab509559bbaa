//! Real scores, from the folder that `FJS_OPENSCORE` names. A sample is taken unless `FJS_CORPUS`
//! is `all`, or part of a file's name.

pub(crate) mod links;
mod model;
mod tuning;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use fjs::{Marks, Source};
use roxmltree::{Document, Node};

use crate::*;
use links::link_targets;
use model::{children, number, text};

/// These have parts, a local time signature, and a late format.
const ALWAYS: [&str; 3] = ["lc6593095", "lc6480349", "lc29746856"];

fn folder() -> PathBuf {
    env::var_os("FJS_OPENSCORE").expect("FJS_OPENSCORE names the folder of the corpus").into()
}

/// Runs `test` on each file of format 3.01 or later, and adds up the notes that it has counted.
fn for_each_file(test: impl Fn(&Path, &[u8]) -> Result<usize, String>) {
    let mut paths: Vec<_> =
        fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == "mscz" || end == "mscx"));
    paths.sort();
    let (mut files, mut notes, mut failures) = (0, 0, Vec::new());
    for (index, path) in paths.iter().enumerate() {
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_wanted = match env::var("FJS_CORPUS") {
            Ok(wanted) => wanted == "all" || name.contains(&wanted),
            Err(_) => index % 15 == 14 || ALWAYS.iter().any(|start| name.starts_with(start)),
        };
        let file = fs::read(path).unwrap();
        if is_wanted && !model::texts(&file)[0].1.contains("<museScore version=\"2") {
            files += 1;
            match test(path, &file) {
                Ok(count) => notes += count,
                Err(failure) => {
                    println!("{name}: {failure}");
                    failures.push(name);
                }
            }
        }
    }
    println!("{files} files, {notes} notes");
    assert!(notes > 0 && failures.is_empty(), "{}", failures.join(", "));
}

/// Real scores have fingerings and words that could be taken for marks and ratios.
fn options() -> Options {
    let mut options = in_c();
    (options.marks, options.from) = (Marks::Tagged, vec![Source::Fingerings]);
    options
}

/// The written name of each note of a `.mxl`.
fn exported_names(mxl: &[u8]) -> Vec<String> {
    let (_, xml) = unzipped(mxl)
        .into_iter()
        .find(|(name, _)| !name.contains('/') && name.ends_with("xml"))
        .unwrap();
    let xml = String::from_utf8(xml).unwrap();
    let allow_dtd = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = Document::parse_with_options(&xml, allow_dtd).unwrap();
    let pitches = document.descendants().filter(|node| node.has_tag_name("pitch"));
    let name = |pitch| {
        let alter = number(pitch, "alter").unwrap_or(0);
        let signs = (if alter > 0 { "#" } else { "b" }).repeat(alter.unsigned_abs() as usize);
        format!("{}{signs}{}", text(pitch, "step").unwrap(), text(pitch, "octave").unwrap())
    };
    pitches.map(name).collect()
}

/// Fails with the first few items that only one of the lists has.
fn same_items(ours: Vec<String>, theirs: Vec<String>) -> Result<(), String> {
    let mut excess = std::collections::BTreeMap::new();
    for (items, step) in [(ours, 1), (theirs, -1)] {
        items.into_iter().for_each(|item| *excess.entry(item).or_insert(0) += step);
    }
    excess.retain(|_, count| *count != 0);
    if excess.is_empty() {
        Ok(())
    } else {
        Err(format!("{} differ: {:?}", excess.len(), excess.iter().take(8).collect::<Vec<_>>()))
    }
}

#[test]
#[ignore = "needs the OpenScore corpus in FJS_OPENSCORE"]
fn pitches_agree_with_the_exported_musicxml() {
    for_each_file(|path, file| {
        let notes = |file| {
            fjs::notes(file, &options()).map(|list| list.notes).map_err(|error| error.to_string())
        };
        let (ours, mxl) = (notes(file)?, fs::read(path.with_extension("mxl")).unwrap());
        same_items(
            ours.iter().map(|note| note.name.replace('x', "##")).collect(),
            exported_names(&mxl),
        )?;
        // Where a staff has a time signature of its own, the export stretches the notes but keeps
        // the signature, so that it puts a note on beat 6 of a bar of 4/4.
        let has_beats = !model::texts(file)[0].1.contains("<stretchN>");
        let sound =
            |note: &fjs::NoteRow| format!("{:.2?}", (has_beats.then_some(note.beat), note.hz));
        let sounds = |notes: &[fjs::NoteRow]| notes.iter().map(sound).collect();
        same_items(sounds(&ours), sounds(&notes(&mxl)?))?;
        Ok(ours.len())
    });
}

/// Every element and text of a file, apart from those that converting is meant to change.
fn everything_else(file: &[u8]) -> Vec<String> {
    fn add(node: Node, all: &mut Vec<String>) {
        let (name, words) = (node.tag_name().name(), || mscx::words(node));
        let may_change = match name {
            "pitch" | "tpc" | "tpc2" | "tuning" | "Accidental" | "indexDiff" | "fret"
            | "string" => true,
            "Fingering" => words().starts_with('\u{2060}'),
            "SystemText" => words().starts_with("1/1 = C") || words().starts_with("FJS"),
            _ => false,
        };
        if node.is_element() && !may_change {
            all.push(name.to_owned());
            all.extend(node.attributes().map(|attribute| format!("{attribute:?}")));
            node.children().for_each(|child| add(child, all));
            all.push(String::new());
        }
        all.extend(
            node.text().filter(|text| node.is_text() && !text.trim().is_empty()).map(str::to_owned),
        );
    }
    let mut all = Vec::new();
    for (name, content) in unzipped(file) {
        if name.ends_with(".mscx") {
            add(
                Document::parse(str::from_utf8(&content).unwrap()).unwrap().root_element(),
                &mut all,
            );
        } else {
            all.push(content.escape_ascii().to_string());
        }
        all.push(name);
    }
    all
}

#[test]
#[ignore = "needs the OpenScore corpus in FJS_OPENSCORE"]
fn random_ratios_are_marked_and_played_exactly_and_nothing_is_lost() {
    for_each_file(|path, file| {
        let (input, intentions) = tuning::annotated(file, file.len() as u64);
        let done = fjs::convert(&input, &options()).map_err(|error| error.to_string())?;
        let count = tuning::verify(&done.bytes, &intentions)?;
        let (before, after) = (link_targets(&input), link_targets(&done.bytes));
        if before.len() != after.len()
            || before.iter().zip(&after).any(|(old, new)| old.is_some() && old != new)
        {
            return Err("a link has changed".into());
        }
        let (old, new) = (everything_else(file), everything_else(&done.bytes));
        if let Some(index) =
            (0..old.len().max(new.len())).find(|&index| old.get(index) != new.get(index))
        {
            return Err(format!("{:?} became {:?}", old.get(index), new.get(index)));
        }
        let has_note_only_in_part = path.ends_with("D_un_matin_de_printemps.mscz");
        if listed(&done.diagnostics).contains("notes-only-in-part") != has_note_only_in_part {
            return Err(listed(&done.diagnostics));
        }
        Ok(count)
    });
}

/// How many notes of a file's parts are linked.
fn linked_notes(file: &[u8]) -> usize {
    let texts = model::texts(file);
    let documents = model::parsed(&texts);
    let notes =
        documents.iter().flat_map(Document::descendants).filter(|node| node.has_tag_name("Note"));
    notes.filter(|&note| children(note, "linked").next().is_some()).count()
}

#[test]
#[ignore = "needs the OpenScore corpus in FJS_OPENSCORE, FJS_MUSESCORE3 and FJS_MUSESCORE4"]
fn musescore_saves_a_result_again_with_its_pitches_and_its_parts_linked() {
    // The corpus has no score with parts that is old enough for MuseScore 3.2.
    let music = "C4'la=4 | E4=2 +G4 Bb4=2 | E4 E4 E4 E4";
    let small = mscx::with_parts("3.01", &format!("r=4 // {music}"), &[(1, music)]).remove(0).1;
    let real = |name| fs::read(folder().join(name)).unwrap();
    for (program, file) in [
        ("FJS_MUSESCORE3", small),
        ("FJS_MUSESCORE3", real("lc5986273.mscx")),
        ("FJS_MUSESCORE4", real("lc6593095.mscx")),
        ("FJS_MUSESCORE4", real("lc6588872.mscx")),
    ] {
        let (input, intentions) = tuning::annotated(&file, 1);
        let folder = tempfile::tempdir().unwrap();
        let [ours, theirs] = ["ours.mscx", "theirs.mscz"].map(|name| folder.path().join(name));
        fs::write(&ours, fjs::convert(input, &options()).unwrap().bytes).unwrap();
        let run = Command::new(env::var_os(program).expect(program))
            .arg("-o")
            .args([&theirs, &ours])
            .output()
            .unwrap();
        assert!(run.status.success(), "{run:?}");
        let saved = fs::read(theirs).unwrap();
        assert_eq!(linked_notes(&saved), linked_notes(&file));
        assert_eq!(
            tuning::verify(&saved, &intentions),
            tuning::verify(&fs::read(ours).unwrap(), &intentions)
        );
        assert!(!findings(&saved).contains("outdated-part"));
    }
}
