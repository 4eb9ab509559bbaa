//! Records the links between the elements of the main score and those of its copies, so that the
//! writer can keep them when it removes an element.

use std::borrow::Cow;

use super::state::Reader;
use crate::mscx::spans::{CountedLink, DocumentSpan, LinkPlace};
use crate::xml::{Result, Tag};

impl<'a> Reader<'a, '_> {
    /// Passes over an element. Any link in it still counts.
    pub(super) fn skip(&mut self, element: &Tag<'a>) -> Result<()> {
        if matches!(element.name, "linked" | "linkedMain") {
            return self.counted_link(element);
        }
        while let Some(tag) = self.xml.child(element)? {
            self.skip(&tag)?;
        }
        Ok(())
    }

    /// The text of the child with a name. The rest of the element is passed over.
    pub(super) fn child_text(&mut self, element: &Tag<'a>, name: &str) -> Result<Cow<'a, str>> {
        let mut text = Cow::Borrowed("");
        while let Some(tag) = self.xml.child(element)? {
            if tag.name == name { text = self.xml.text(&tag)? } else { self.skip(&tag)? }
        }
        Ok(text)
    }

    /// Reads the `<eid>` or the `<linkedTo>` of a text or a sign, which the writer may remove.
    pub(super) fn id_or_link(&mut self, tag: &Tag<'a>) -> Result<()> {
        self.xml.skip(tag)?;
        let element = self.document_span(tag);
        if tag.name == "eid" { &mut self.links.ids } else { &mut self.links.id_links }
            .push(element);
        Ok(())
    }

    fn document_span(&self, tag: &Tag) -> DocumentSpan {
        DocumentSpan { document: self.out.spans.document as u32, span: self.xml.element_span(tag) }
    }

    fn counted_link(&mut self, link: &Tag<'a>) -> Result<()> {
        let own_staff = self.at.staff_index;
        let mut time = self.at.bar_start.plus(self.at.moment.time).unwrap_or_default();
        let (mut staff, mut voice) = (own_staff as i32, self.at.voice as i32);
        let (mut score, mut index_diff) = (self.score_number, None);
        if link.name == "linked" {
            index_diff = Some(0);
            if let Some(main_staff) = self.staves[own_staff].link_staff {
                (staff, score) = (main_staff as i32, 0);
            }
        }
        while let Some(tag) = self.xml.child(link)? {
            match tag.name {
                "location" => {
                    let distance = self.location(&tag)?;
                    staff = staff.saturating_add(distance.staves.into());
                    voice = voice.saturating_add(distance.voices.into());
                    time = time.plus(distance.time).unwrap_or_default();
                }
                "indexDiff" => index_diff = index_diff.and(Some(self.number::<i16>(&tag)?.into())),
                name => {
                    // `<score>same</score>` says that the original is in this part too.
                    score = if name == "score" { self.score_number } else { score };
                    self.xml.skip(&tag)?;
                }
            }
        }
        let (element, place) = (self.document_span(link), LinkPlace { staff, voice, time });
        self.links.counted.push(CountedLink { element, place, score, index_diff });
        Ok(())
    }
}
