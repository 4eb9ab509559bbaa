//! MusicXML's names for sharps, flats and naturals.

use crate::theory::Alter;

/// Each name with its size in half sharps. Of two names with one size, the usual one comes first.
const NAMES: [(&str, i8); 14] = [
    ("natural", 0),
    ("sharp", 2),
    ("flat", -2),
    ("double-sharp", 4),
    ("flat-flat", -4),
    ("quarter-sharp", 1),
    ("quarter-flat", -1),
    ("three-quarters-sharp", 3),
    ("three-quarters-flat", -3),
    ("triple-sharp", 6),
    ("triple-flat", -6),
    ("sharp-sharp", 4),
    ("natural-sharp", 2),
    ("natural-flat", -2),
];

/// `None` for a sign of another microtonal system.
pub(super) fn half_sharps(name: &str) -> Option<i8> {
    NAMES.iter().find(|&&(known, _)| known == name).map(|&(_, size)| size)
}

pub(super) fn name_of(alter: Alter) -> Option<&'static str> {
    NAMES.iter().find(|&&(_, size)| Alter::half_sharps(size.into()) == alter).map(|&(name, _)| name)
}
