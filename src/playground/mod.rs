//! The library as the browser playground sees it: requests and answers in JSON.
//!
//! `web/src/protocol.ts` describes them. They are no part of the public API.

mod edit;
mod offsets;
mod run;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::dialect::Dialect;
use crate::document::Document;

#[derive(Deserialize)]
#[serde(tag = "request", rename_all = "lowercase")]
enum Request {
    Dialects,
    Detect {
        text: String,
        file: Option<PathBuf>,
    },
    Options {
        toml: String,
    },
    Analyze(Program),
    Manual {
        dialect: String,
        rule: String,
    },
    Hover(Cursor),
    Complete(Cursor),
    Format {
        #[serde(flatten)]
        program: Program,
        canonical: bool,
    },
    Tree(Program),
    Translate(Program),
    Run(run::Request),
}

#[derive(Deserialize)]
struct Program {
    text: String,
    dialect: String,
}

#[derive(Deserialize)]
struct Cursor {
    #[serde(flatten)]
    program: Program,
    at: u32,
}

/// The answer, or what to tell the person instead.
type Answer = Result<Value, String>;

impl Program {
    fn parse(&self) -> Result<Document<'_>, String> {
        Document::parse(&self.text, dialect_named(&self.dialect)?).map_err(|limit| limit.message().to_owned())
    }
}

fn dialect_named(name: &str) -> Result<Dialect, String> {
    name.parse().map_err(|unknown| format!("{unknown}"))
}

/// Answers one request. A run gives its output to `print`, and calls it with no bytes now and then.
///
/// # Errors
/// With a message for the person, if the request cannot be met.
pub fn answer(request: &str, print: &dyn Fn(&[u8])) -> Result<String, String> {
    let request =
        serde_json::from_str(request).map_err(|error| format!("an option is not valid: {error}"))?;
    let answer = match request {
        Request::Dialects => {
            Dialect::ALL.iter().map(|it| json!({ "name": it.name(), "title": it.title() })).collect()
        }
        Request::Detect { text, file } => json!(Dialect::detect(&text, file.as_deref()).map(Dialect::name)),
        Request::Options { toml } => {
            json!(toml::from_str::<run::Options>(&toml).map_err(|error| error.to_string())?)
        }
        Request::Analyze(program) => edit::analyze(&program)?,
        Request::Manual { dialect, rule } => edit::manual(dialect_named(&dialect)?, &rule),
        Request::Hover(cursor) => edit::hover(&cursor)?,
        Request::Complete(cursor) => edit::complete(&cursor)?,
        Request::Format { program, canonical } => edit::format(&program, canonical)?,
        Request::Tree(program) => edit::tree(&program)?,
        Request::Translate(program) => edit::translate(&program)?,
        Request::Run(request) => run::run(&request, print)?,
    };
    Ok(answer.to_string())
}
