//! Just intonation in MusicXML, notated in the Functional Just System.
