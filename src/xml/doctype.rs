//! Reads the inside of a DOCTYPE, which quick-xml hands over as one token.

use quick_xml::events::Event;
use quick_xml::parser::{ElementParser, Parser};

use super::tokens::{Token, tokens};

/// The document's DOCTYPE, if it has one.
pub(super) fn find(source: &str) -> Option<Token<'_>> {
    tokens(source)
        .take_while(|token| !matches!(token.event, Event::Start(_) | Event::Empty(_)))
        .find(|token| matches!(token.event, Event::DocType(_)))
}

/// Splits a DOCTYPE before the `[` that opens the file's own declarations.
pub(crate) fn split_at_subset(doctype: &str) -> (&str, &str) {
    let mut open_quote = None;
    let bracket = doctype.bytes().position(|byte| {
        match (open_quote, byte) {
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
        open_quote.is_none() && byte == b'['
    });
    doctype.split_at(bracket.unwrap_or(doctype.len()))
}

/// The name and text of each entity that a DOCTYPE declares, in order.
pub(super) fn entities(doctype: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = split_at_subset(doctype).1;
    let declarations = std::iter::from_fn(move || {
        // Only white space and references can stand between declarations, and neither holds a `<`.
        rest = &rest[rest.find('<')?..];
        let length = if rest.starts_with("<!--") || rest.starts_with("<?") {
            tokens(rest).next()?.raw.len()
        } else {
            ElementParser::default().feed(rest.as_bytes())? + ">".len()
        };
        let (declaration, after) = rest.split_at(length);
        rest = after;
        Some(declaration)
    });
    declarations.filter_map(internal_entity)
}

/// Reads `<!ENTITY name "text">`. External and parameter entities have another form, and give `None`.
fn internal_entity(declaration: &str) -> Option<(&str, &str)> {
    let rest = declaration.strip_prefix("<!ENTITY")?;
    let (name, rest) = rest.trim_start().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let quote = rest.chars().next().filter(|c| ['"', '\''].contains(c))?;
    Some((name, rest[1..].split_once(quote)?.0))
}
