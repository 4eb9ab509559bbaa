//! Compares the reader, which takes the fast path wherever it can, with quick-xml alone.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::error::Result;
use super::reader::{Content, Tag, Xml};

const NAMES: &[&str] =
    &["a", "ab", "step", "duration", "time-modification", "x:y", "Note", "né", "h1", "a.b"];
const KEYS: &[&str] = &["type", "number", "xml:lang", "default-x", "x2"];
const VALUES: &[&str] = &[
    r#"="""#,
    r#"="start""#,
    r#"="a>b""#,
    r#"="/>""#,
    r#"='"'"#,
    r#"="type='x'""#,
    r#"="a&amp;b""#,
    r#" = "é""#,
];
const GAPS: &[&str] = &["", "", "", " ", "\n", "\r\n\t", "          "];
const LEAVES: &[&str] = &[
    "C",
    " 5/4 ",
    "é♯ > \"",
    "\n            ",
    "&amp;",
    "&#x2060;",
    "<!-- <a>x</a> -->",
    "<!--</step>-->",
    "<![CDATA[</a><b/>&amp;]]>",
    "<![CDATA[]]>",
    "<?x <!-- </a> ?>",
];
const DAMAGE: &[&str] = &["", "<", ">", "/", "\"", "'", "=", " ", "</a>", "<a>", "<!--"];

/// What a parser found in an element.
#[derive(Debug, Default, PartialEq)]
struct Element {
    name: String,
    /// The value of each of `KEYS`.
    attributes: Vec<Option<String>>,
    /// The offsets of its start, of its content and its end tag if it has those, and of its end.
    offsets: Vec<u32>,
    text: String,
    children: Vec<Element>,
}

/// The three ways to read an element's content.
#[derive(Clone, Copy)]
enum Method {
    Content,
    Children,
    Text,
}

fn element(content: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let attribute = (select(&GAPS[3..]), select(VALUES));
    let attributes = prop::collection::btree_map(select(KEYS), attribute, 0..3);
    let content = prop::option::weighted(0.8, prop::collection::vec(content, 0..4));
    (select(NAMES), attributes, select(GAPS), content, select(GAPS)).prop_map(
        |(name, attributes, gap, content, end_gap)| {
            let attributes: String =
                attributes.iter().flat_map(|(&key, &(gap, value))| [gap, key, value]).collect();
            match content {
                Some(content) => {
                    format!("<{name}{attributes}{gap}>{}</{name}{end_gap}>", content.concat())
                }
                None => format!("<{name}{attributes}{gap}/>"),
            }
        },
    )
}

fn document() -> impl Strategy<Value = String> {
    let leaf = || select(LEAVES).prop_map(str::to_owned);
    element(leaf().prop_recursive(
        4,
        40,
        4,
        move |inner| prop_oneof![3 => element(inner), 1 => leaf()],
    ))
}

fn opened(tag: &BytesStart, offsets: Vec<u32>) -> Option<Element> {
    let mut attributes = vec![None; KEYS.len()];
    for attribute in tag.attributes() {
        let attribute = attribute.ok()?;
        if let Some(index) = KEYS.iter().position(|&key| key == attribute.key.0) {
            let raw = attribute.value.trim();
            attributes[index] = Some(unescape(raw).unwrap_or(raw.into()).into_owned());
        }
    }
    Some(Element { name: tag.name().0.to_owned(), attributes, offsets, ..Element::default() })
}

/// The first element of `source`, or `None` if quick-xml finds an error up to its end.
fn by_quick_xml(source: &str) -> Option<Element> {
    let mut reader = quick_xml::Reader::from_str(source);
    let mut open = vec![Element::default()];
    while open[0].children.is_empty() {
        let start = reader.buffer_position() as u32;
        let event = reader.read_event().ok()?;
        let offsets = vec![start, reader.buffer_position() as u32];
        match event {
            Event::Start(tag) => open.push(opened(&tag, offsets)?),
            Event::Empty(tag) => open.last_mut()?.children.push(opened(&tag, offsets)?),
            Event::End(_) => {
                let mut closed = open.pop()?;
                closed.offsets.extend(offsets);
                open.last_mut()?.children.push(closed);
            }
            Event::Text(text) => open.last_mut()?.text += &text.into_inner(),
            Event::CData(text) => open.last_mut()?.text += &text.into_inner(),
            Event::GeneralRef(name) => {
                open.last_mut()?.text += &unescape(&format!("&{};", &*name)).ok()?
            }
            Event::Eof => return None,
            _ => {}
        }
    }
    open[0].children.pop()
}

fn by_reader<'a>(xml: &mut Xml<'a>, mut tag: Tag<'a>, methods: &[Method]) -> Result<Element> {
    let (method, deeper) = (methods[0], [&methods[1..], &methods[..1]].concat());
    let mut found = Element { name: tag.name.to_owned(), ..Element::default() };
    found.attributes = KEYS.iter().map(|key| xml.attribute(&tag, key).map(Into::into)).collect();
    match method {
        Method::Content => {
            while let Some(content) = xml.content(&mut tag)? {
                match content {
                    Content::Text(text, span) => {
                        assert!(tag.span.end <= span.start && span.end <= xml.position());
                        found.text += &text;
                    }
                    Content::Element(child) => found.children.push(by_reader(xml, child, &deeper)?),
                }
            }
        }
        Method::Children => {
            while let Some(child) = xml.child(&tag)? {
                found.children.push(by_reader(xml, child, &deeper)?);
            }
        }
        Method::Text => found.text = xml.text(&tag)?.into_owned(),
    }
    let (whole, content) = (xml.element_span(&tag), xml.content_span(&tag));
    found.offsets.push(whole.start);
    found.offsets.extend(content.iter().flat_map(|span| [span.start, span.end]));
    found.offsets.push(whole.end);
    Ok(found)
}

/// Drops what `methods`, used in turn at each depth, do not report.
fn reduced(mut element: Element, methods: &[Method]) -> Element {
    match methods[0] {
        Method::Content => {}
        Method::Children => element.text.clear(),
        Method::Text => element.children.clear(),
    }
    let deeper = [&methods[1..], &methods[..1]].concat();
    element.children = element.children.into_iter().map(|child| reduced(child, &deeper)).collect();
    element
}

fn assert_parsers_agree(source: &str) {
    use Method::{Children, Content, Text};
    for methods in [&[Content][..], &[Children], &[Children, Content], &[Children, Text]] {
        let mut xml = Xml::new(source);
        let root = xml.root().ok().flatten();
        let found = root.and_then(|root| by_reader(&mut xml, root, methods).ok());
        assert_eq!(found, by_quick_xml(source).map(|root| reduced(root, methods)), "{source}");
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_document_is_read_as_quick_xml_reads_it(source in document()) {
        prop_assert!(by_quick_xml(&source).is_some());
        assert_parsers_agree(&source);
    }

    #[test]
    fn a_damaged_document_is_refused_if_quick_xml_refuses_it(
        mut source in document(),
        place: prop::sample::Index,
        damage in select(DAMAGE),
    ) {
        // The reader also checks the references in attributes, which quick-xml leaves to its caller.
        source = source.replace("a&amp;b", "ab");
        let start = source.floor_char_boundary(place.index(source.len()));
        source.replace_range(start..source.ceil_char_boundary(start + 1), damage);
        assert_parsers_agree(&source);
    }
}

#[test]
fn a_child_can_be_read_after_a_run_of_text() {
    let mut xml = Xml::new("<a>x<b/><!-- --><c/></a>");
    let mut root = xml.root().unwrap().unwrap();
    assert!(matches!(xml.content(&mut root), Ok(Some(Content::Text(text, _))) if text == "x"));
    let names = [(); 3].map(|()| xml.child(&root).unwrap().map(|child| child.name));
    assert_eq!(names, [Some("b"), Some("c"), None]);
}
