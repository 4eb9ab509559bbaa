//! Follows the links of a file as MuseScore does when it opens it.

use std::collections::HashMap;

use roxmltree::Node;

use super::model::{self, Event, Score, children, number, text, ticks};

/// The staff, voice and time at which links are counted.
type Place = (i64, i64, i64);
/// The place of a `<linkedMain/>`, and its number if its element stays.
type Original = (Place, Option<usize>);

/// For each linked element but the lyrics, fingerings and signs that converting may remove: its
/// original, as a number among the other such originals. `None` if the link leads to no such one.
pub(crate) fn link_targets(file: &[u8]) -> Vec<Option<usize>> {
    let texts = model::texts(file);
    let documents = model::parsed(&texts);
    let mut links = Links::default();
    for (index, score) in model::scores(&documents).iter().enumerate() {
        links.lists.retain(|&(is_main, _), _| is_main);
        links.firsts.retain(|&(is_main, _), _| is_main);
        for event in &score.events {
            event.node.descendants().for_each(|node| links.visit(node, event, score, index == 0));
        }
    }
    links.targets
}

#[derive(Default)]
struct Links<'a> {
    originals: usize,
    by_id: HashMap<&'a str, Option<usize>>,
    /// The originals on each staff of the main score, and of the current part.
    lists: HashMap<(bool, i64), Vec<Original>>,
    /// Where each place first comes in its list.
    firsts: HashMap<(bool, Place), usize>,
    /// The place of the last link, and how many came directly before it there.
    last: (Option<Place>, i64),
    targets: Vec<Option<usize>>,
}

impl<'a> Links<'a> {
    fn visit(&mut self, link: Node<'a, 'a>, event: &Event, score: &Score, is_main: bool) {
        let name = link.tag_name().name();
        let stays = || {
            !matches!(
                link.parent().unwrap().tag_name().name(),
                "Lyrics" | "Fingering" | "Accidental"
            )
        };
        let own = (event.staff as i64, event.voice as i64, event.time);
        let target = match name {
            "eid" | "linkedMain" => {
                let original = stays().then_some(self.originals);
                self.originals += usize::from(stays());
                if name == "eid" {
                    self.by_id.insert(link.text().unwrap(), original);
                } else {
                    self.count(own);
                    let list = self.lists.entry((is_main, own.0)).or_default();
                    self.firsts.entry((is_main, own)).or_insert(list.len());
                    list.push((own, original));
                }
                return;
            }
            "linkedTo" => *self.by_id.get(link.text().unwrap()).unwrap_or(&None),
            "linked" => {
                let is_in_main = is_main || text(link, "score").is_none();
                self.follow(link, is_in_main, (score.staves[event.staff].1 as i64, own.1, own.2))
            }
            _ => return,
        };
        self.targets.extend(stays().then_some(target));
    }

    fn count(&mut self, place: Place) -> i64 {
        self.last = (Some(place), if self.last.0 == Some(place) { self.last.1 + 1 } else { 0 });
        self.last.1
    }

    fn follow(&mut self, link: Node<'a, 'a>, is_in_main: bool, mut place: Place) -> Option<usize> {
        for moved in children(link, "location") {
            place.0 += number(moved, "staves").unwrap_or(0);
            place.1 += number(moved, "voices").unwrap_or(0);
            place.2 += text(moved, "fractions").map_or(0.0, ticks).round() as i64;
        }
        let index = self.count(place) + number(link, "indexDiff").unwrap_or(0);
        let list = self.lists.get_mut(&(is_in_main, place.0))?;
        list.extend(list.last().copied().filter(|last| last.0 == place));
        let first = *self.firsts.get(&(is_in_main, place))?;
        let found = list.get(first.checked_add_signed(index as isize)?)?;
        if found.0 == place { found.1 } else { None }
    }
}
