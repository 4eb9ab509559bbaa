//! Checks and reads the attributes of a start tag.

use std::borrow::Cow;

use quick_xml::events::attributes::{AttrError, Attributes};

use super::entities::{Entities, references, replace_references};
use crate::diagnostic::quoted;

/// Says what is wrong with the first attribute that cannot be read. Every tag is checked as it is
/// parsed, because to pass over an attribute such as a tie's `type` could change a pitch.
pub(super) fn check(attributes: &str, entities: &Entities) -> Result<(), String> {
    for attribute in Attributes::new(attributes, 0) {
        let value = attribute.map_err(|error| fault(&error))?.value;
        if let Some((_, name)) =
            references(&value).find(|(_, name)| entities.resolve(name).is_none())
        {
            let reference = quoted(&format!("&{name};"));
            return Err(format!("holds {reference}, which is not defined in the file"));
        }
    }
    Ok(())
}

fn fault(error: &AttrError) -> &'static str {
    match error {
        AttrError::ExpectedEq(_) | AttrError::ExpectedValue(_) => "has no value",
        AttrError::UnquotedValue(_) | AttrError::ExpectedQuote(..) => "lacks its quotation marks",
        AttrError::Duplicated(..) => "is given twice",
    }
}

/// The value of one of `attributes`, which have been checked, without white space around it.
pub(super) fn value<'a>(
    attributes: &'a str,
    name: &str,
    entities: &Entities<'a>,
) -> Option<Cow<'a, str>> {
    // Most lookups find nothing, and this rules them out without parsing.
    if !attributes.contains(name) {
        return None;
    }
    let mut all = Attributes::new(attributes, 0);
    let found = all.with_checks(false).flatten().find(|attribute| attribute.key.0 == name)?;
    Some(match found.value {
        Cow::Borrowed(raw) => replace_references(raw.trim(), |name| entities.resolve(name)),
        owned => owned,
    })
}
