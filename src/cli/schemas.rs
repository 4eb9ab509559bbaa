//! Tests that the files in `schemas/` match the types that the reports are made from.

use std::path::Path;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema};

use super::commands::calc::Answer;
use super::commands::commas::CommaRow;
use super::report::FileReport;

/// What `fjs` found in each file, and did with it.
#[derive(JsonSchema, serde::Serialize)]
struct Report {
    /// In path order.
    files: Vec<FileReport>,
}

fn schema<T: JsonSchema>() -> Schema {
    SchemaSettings::default().for_serialize().into_generator().into_root_schema_for::<T>()
}

#[test]
fn the_schemas_are_current() {
    let schemas = [
        ("calc", schema::<Vec<Answer>>()),
        ("commas", schema::<Vec<CommaRow>>()),
        ("check", schema::<Report>()),
        ("convert", schema::<Report>()),
        ("notes-summary", schema::<fjs::PitchSummary>()),
        ("ratios", schema::<Report>()),
        ("notes", schema::<Vec<fjs::NoteRow>>()),
    ];
    let fresh = std::env::temp_dir().join("fjs-schemas");
    let mut stale = Vec::new();
    for (name, schema) in schemas {
        let file = format!("{name}.schema.json");
        let text = serde_json::to_string_pretty(&schema).unwrap() + "\n";
        if std::fs::read_to_string(Path::new("schemas").join(&file)).ok().as_ref() != Some(&text) {
            std::fs::create_dir_all(&fresh).unwrap();
            std::fs::write(fresh.join(&file), text).unwrap();
            stale.push(file);
        }
    }
    assert!(
        stale.is_empty(),
        "{stale:?} are out of date: review those in {fresh:?}, and copy them in"
    );
}
