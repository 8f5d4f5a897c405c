//! A text that is open in the editor, and what the configuration says about it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::TextDocumentContentChangeEvent;
use serde::Deserialize;

use super::changes;
use super::client::Client;
use super::positions::{BYTE_ORDER_MARK, Encoding, Positions};
use super::uri::path_of;
use crate::cli::config::{Lookup, Settings};
use crate::cli::status::Failure;
use crate::dialect::Dialect;
use crate::document::Document;
use crate::limit::MAX_SOURCE_BYTES;

/// The open texts, by URI.
pub(super) type Buffers = BTreeMap<String, Buffer>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TextDocumentItem {
    uri: String,
    language_id: String,
    version: i32,
    text: String,
}

pub(super) struct Buffer {
    pub(super) uri: String,
    pub(super) path: PathBuf,
    pub(super) version: i32,
    /// Whether the published diagnostics are out of date.
    pub(super) needs_check: bool,
    /// As the editor has it, so perhaps with a byte-order mark.
    content: String,
    encoding: Encoding,
    /// The dialect that the editor's language id names.
    fallback: Option<Dialect>,
    setup: Result<Setup, Failure>,
}

#[derive(Default, PartialEq, Eq)]
struct Setup {
    settings: Settings,
    is_excluded: bool,
}

impl Buffer {
    pub(super) fn new(item: TextDocumentItem, client: &Client) -> Self {
        Self {
            path: path_of(&item.uri, &client.root),
            uri: item.uri,
            version: item.version,
            needs_check: true,
            content: item.text,
            encoding: client.encoding,
            fallback: item.language_id.parse().ok(),
            setup: Ok(Setup::default()),
        }
    }

    pub(super) fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        changes::apply(&mut self.content, changes, self.encoding);
        (self.version, self.needs_check) = (version, true);
    }

    /// Tells whether the new settings give the text another dialect.
    pub(super) fn configure(&mut self, lookup: Result<&Lookup, &Failure>) -> bool {
        let setup = lookup.map_err(Clone::clone).and_then(|lookup| {
            Ok(Setup { settings: lookup.settings(&self.path)?, is_excluded: lookup.is_excluded(&self.path)? })
        });
        if setup == self.setup {
            return false;
        }
        let dialect = self.dialect();
        (self.setup, self.needs_check) = (setup, true);
        self.dialect() != dialect
    }

    /// The text as the tools would read it. Spans count in this.
    pub(super) fn text(&self) -> &str {
        self.content.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.content)
    }

    pub(super) fn positions(&self) -> Positions<'_> {
        Positions::new(self.text(), self.content.starts_with(BYTE_ORDER_MARK), self.encoding)
    }

    pub(super) fn is_oversized(&self) -> bool {
        self.text().len() > MAX_SOURCE_BYTES
    }

    /// What is wrong with the configuration.
    pub(super) fn config_error(&self) -> Option<&Failure> {
        self.setup.as_ref().err()
    }

    /// The settings, unless the tools would leave the file alone.
    pub(super) fn settings(&self) -> Option<&Settings> {
        self.setup.as_ref().ok().filter(|setup| !setup.is_excluded).map(|setup| &setup.settings)
    }

    /// The dialect that the tools would take the file for.
    pub(super) fn detected_dialect(&self) -> Option<Dialect> {
        let configured = self.setup.as_ref().ok().and_then(|setup| setup.settings.dialect);
        configured.or_else(|| Dialect::detect(self.text(), Some(&self.path)))
    }

    pub(super) fn dialect(&self) -> Option<Dialect> {
        self.detected_dialect().or(self.fallback)
    }

    /// `None` if the dialect is unknown or the text exceeds a limit. Its diagnostic says which.
    pub(super) fn document(&self) -> Option<Document<'_>> {
        if self.is_oversized() { None } else { Document::parse(self.text(), self.dialect()?).ok() }
    }
}
