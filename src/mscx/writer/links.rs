//! Keeps the links between the main score and its copies right when elements are removed.
//!
//! New elements get no links, and so disturb none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elements;
use super::state::DocumentEdits;
use crate::mscx::spans::{CountedLink, DocumentSpan, LinkPlace, Links};

pub(super) fn repair_links(links: &Links, out: &mut [DocumentEdits]) {
    if links.counted.is_empty() && links.id_links.is_empty() {
        return;
    }
    out.iter_mut().for_each(|document| document.removed.sort_unstable());
    let dangling = dangling_id_links(links, out);
    let is_gone: Vec<bool> =
        links.counted.iter().map(|link| is_removed(link.element, out)).collect();
    dangling.into_iter().for_each(|link| remove(link, out));
    if is_gone.contains(&true) {
        recount(&links.counted, is_gone, out);
    }
}

fn is_removed(DocumentSpan { document, span }: DocumentSpan, out: &[DocumentEdits]) -> bool {
    let removed = &out[document as usize].removed;
    let before = &removed[..removed.partition_point(|outer| outer.start <= span.start)];
    before.last().is_some_and(|outer| outer.end >= span.end)
}

fn remove(DocumentSpan { document, span }: DocumentSpan, out: &mut [DocumentEdits]) {
    let document = &mut out[document as usize];
    document.edits.remove_element(document.source, span);
}

/// From format 4.60, the links that stay although their original goes. MuseScore may follow such
/// a link without checking it.
fn dangling_id_links(links: &Links, out: &[DocumentEdits]) -> Vec<DocumentSpan> {
    let id = |element: &DocumentSpan| {
        elements::text(out[element.document as usize].source, element.span)
    };
    let staying: Vec<DocumentSpan> =
        links.id_links.iter().copied().filter(|&link| !is_removed(link, out)).collect();
    if staying.is_empty() {
        return staying;
    }
    let gone: FxHashSet<String> =
        links.ids.iter().filter(|&&element| is_removed(element, out)).map(id).collect();
    staying.into_iter().filter(|link| gone.contains(&id(link))).collect()
}

/// Up to format 4.50, removing a link shifts the count of those after it. This counts as MuseScore
/// does, before and after, and corrects each `<indexDiff>` that would lead to another original.
fn recount(links: &[CountedLink], mut is_gone: Vec<bool>, out: &mut [DocumentEdits]) {
    let before = count(links, &vec![false; links.len()]);
    for (index, counted) in before.iter().enumerate() {
        if !is_gone[index] && counted.original.is_some_and(|original| is_gone[original]) {
            is_gone[index] = true;
            remove(links[index].element, out);
        }
    }
    let after = count(links, &is_gone);
    for (index, link) in links.iter().enumerate().filter(|&(index, _)| !is_gone[index]) {
        if let Some(original) = before[index].original
            && after[index].original != Some(original)
        {
            set_index_diff(link.element, after[original].number - after[index].number, out);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Counted {
    /// For an original, its distance from the first original at its place. For a copy, how many
    /// links with its place came directly before it.
    number: i64,
    /// For a copy, the index of its original.
    original: Option<usize>,
}

fn count(links: &[CountedLink], is_gone: &[bool]) -> Vec<Counted> {
    let mut counted = vec![Counted::default(); links.len()];
    // The originals on each staff of each score, and where each place first comes in that list.
    let mut originals: FxHashMap<(u32, i32), Vec<usize>> = FxHashMap::default();
    let mut firsts: FxHashMap<(u32, LinkPlace), usize> = FxHashMap::default();
    let (mut last_place, mut run) = (None, 0);
    for (index, link) in links.iter().enumerate().filter(|&(index, _)| !is_gone[index]) {
        run = if last_place.replace(link.place) == Some(link.place) { run + 1 } else { 0 };
        let list = originals.entry((link.score, link.place.staff)).or_default();
        let Some(index_diff) = link.index_diff else {
            let first = *firsts.entry((link.score, link.place)).or_insert(list.len());
            counted[index].number = (list.len() - first) as i64;
            list.push(index);
            continue;
        };
        // A copy among the originals, as in a multi-bar rest, takes up a number too.
        if let Some(&last) = list.last().filter(|&&last| links[last].place == link.place) {
            list.push(last);
        }
        let first = firsts.get(&(link.score, link.place));
        let found = first.and_then(|first| {
            list.get(first.checked_add_signed((run + i64::from(index_diff)) as isize)?)
        });
        let original = found.copied().filter(|&original| links[original].place == link.place);
        counted[index] = Counted { number: run, original };
    }
    counted
}

fn set_index_diff(link: DocumentSpan, index_diff: i64, out: &mut [DocumentEdits]) {
    let document = &mut out[link.document as usize];
    let children = elements::children(document.source, link.span);
    let others = children.iter().filter(|&&(name, _)| name != "indexDiff");
    let mut content: String = others.map(|(_, span)| &document.source[span.range()]).collect();
    if index_diff != 0 {
        content += &format!("<indexDiff>{index_diff}</indexDiff>");
    }
    document.set(link.span, &format!("<linked>{content}</linked>"));
}
