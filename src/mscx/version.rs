//! The version of MuseScore's file format, and what depends on it.

use std::fmt;

use crate::xml::Xml;

/// `<museScore version="4.20">` is 420. MuseScore 4.2 writes that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Version(u32);

/// The version of a `.mscx` in hundredths. `None` for any other document.
pub(crate) fn version_of_document(text: &str) -> Option<u32> {
    let mut xml = Xml::new(text);
    let root = xml.root().ok()?.filter(|root| root.name == "museScore")?;
    Some(Version::parse(&xml.attribute(&root, "version")?)?.0)
}

impl Version {
    /// Older formats count time in another way.
    pub(super) const OLDEST_READ: Self = Self(301);
    /// The newest format of which real files have been tested.
    pub(super) const NEWEST_KNOWN: Self = Self(470);
    /// From here on the offset of a text has another meaning.
    pub(super) const FIRST_NOT_WRITTEN: Self = Self(500);

    pub(super) fn parse(text: &str) -> Option<Self> {
        let (major, minor) = text.trim().split_once('.')?;
        let (major, minor): (u16, u8) = (major.parse().ok()?, minor.parse().ok()?);
        Some(Self(100 * u32::from(major) + u32::from(minor)))
    }

    pub(super) fn is_musescore_3(self) -> bool {
        self.0 < 400
    }

    pub(super) fn has_triple_signs(self) -> bool {
        self.0 >= 302
    }

    /// MuseScore 4.2 and later add the cents of a microtonal sign to the tuning of its note.
    pub(super) fn plays_microtonal_signs(self) -> bool {
        self.0 >= 420
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:02}", self.0 / 100, self.0 % 100)
    }
}
