//! TOML files as people save them, with errors that name the line and the likely slip.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::program::decode;
use super::read::{Bound, read_file};
use super::status::Failure;
use crate::diagnostic::no_such_key;
use crate::dialect::Dialect;
use crate::headroom;
use crate::source::{Encoding, LineEnding, LineIndex, Source};

const PARSED_BYTES_A_BYTE: usize = 100;

pub(crate) struct TomlFile {
    path: PathBuf,
    source: Source,
    /// With LF for every line ending. Offsets count in this.
    text: String,
}

impl TomlFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        Self::decode(path, read_file(path, Bound::Source)?)
    }

    pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<Self, Failure> {
        let source = decode(path, bytes)?;
        headroom::ensure(source.text().len() * PARSED_BYTES_A_BYTE)
            .map_err(|limit| Failure::too_large(path.display(), limit))?;
        let text = LineEnding::Lf.apply(source.text().to_owned());
        Ok(Self { path: path.to_owned(), source, text })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file is neither UTF-8 nor UTF-16, so that its accented letters are a guess.
    pub(crate) fn has_legacy_encoding(&self) -> bool {
        self.source.encoding() == Encoding::Windows1252
    }

    pub(crate) fn parse<T: DeserializeOwned>(&self) -> Result<T, Failure> {
        toml::from_str(&self.text).map_err(|error| self.refusal(&error))
    }

    /// Words what the TOML parser found wrong with this file's text.
    pub(crate) fn refusal(&self, error: &toml::de::Error) -> Failure {
        let offset = error.span().map_or(0, |span| span.start);
        let message = error.message();
        let reworded = unknown_key(message).or_else(|| wrong_number(message));
        self.failure_at(offset, reworded.unwrap_or_else(|| self.explain(message, offset)))
    }

    pub(crate) fn failure_at(&self, offset: usize, problem: impl Display) -> Failure {
        let (line, column) =
            LineIndex::new(&self.text).position(self.text.floor_char_boundary(offset) as u32);
        Failure::about(format!("{}:{line}:{column}", self.path.display()), problem)
    }

    /// `text` in this file's encoding and line ending.
    pub(crate) fn encode(&self, text: String) -> Result<Vec<u8>, Failure> {
        let text = LineEnding::of(self.source.text()).apply(text);
        self.source.encode(&text).map_err(|error| Failure::about(self.path.display(), error))
    }

    /// Adds the cause where it is hard to see on the line.
    fn explain(&self, message: &str, offset: usize) -> String {
        let lines = LineIndex::new(&self.text);
        let line = &self.text[lines.line_span(lines.line_of(offset as u32)).range()];
        let cause = if line.contains(['“', '”', '‘', '’']) {
            "; the line has curly quotes, and TOML needs straight ones"
        } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
            "; the line has a no-break space or the like, and TOML needs plain ones"
        } else {
            ""
        };
        format!("{message}{cause}")
    }
}

/// A dialect, written as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DialectName(pub(crate) Dialect);

impl<'de> Deserialize<'de> for DialectName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(de::Error::custom)
    }
}

impl Serialize for DialectName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.name())
    }
}

/// Rewords serde's complaint about a field, which lists the known ones in backticks.
fn unknown_key(message: &str) -> Option<String> {
    let (written, expected) = message.strip_prefix("unknown field `")?.rsplit_once("`, expected ")?;
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    Some(no_such_key(written, &known))
}

/// Rewords serde's complaint about a number, which names a type of Rust.
fn wrong_number(message: &str) -> Option<String> {
    let (complaint, expected) = message.rsplit_once(", expected ")?;
    let (is_nonzero, name) =
        expected.strip_prefix("a nonzero ").map_or((false, expected), |name| (true, name));
    let bits: u32 = name.get(1..)?.parse().ok()?;
    let wanted = match name.as_bytes()[0] {
        b'u' => format!("a whole number from {} to {}", u8::from(is_nonzero), (1_u128 << bits.min(64)) - 1),
        b'i' => "a whole number".to_owned(),
        _ => return None,
    };
    let quotes = if complaint.starts_with("invalid type: string") { ", with no quotes" } else { "" };
    Some(format!("this must be {wanted}{quotes}"))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::num::NonZeroU16;

    use super::*;

    fn complaint<T: DeserializeOwned>(text: &str) -> Option<String> {
        wrong_number(toml::from_str::<BTreeMap<String, T>>(text).err()?.message())
    }

    #[test]
    fn a_wrong_number_is_told_without_the_types_of_rust() {
        assert_eq!(complaint::<NonZeroU16>("a = 0").unwrap(), "this must be a whole number from 1 to 65535");
        assert_eq!(complaint::<u8>("a = -1").unwrap(), "this must be a whole number from 0 to 255");
        assert_eq!(complaint::<i64>("a = '0'").unwrap(), "this must be a whole number, with no quotes");
        assert_eq!(complaint::<bool>("a = 1"), None);
    }
}
