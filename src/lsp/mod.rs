//! The language server. It translates between the protocol and a [`Document`](crate::Document),
//! and knows no dialect.

mod buffer;
mod changes;
mod diagnostics;
mod edits;
mod positions;
mod requests;
mod server;
mod tokens;
mod transport;

use std::io::{BufRead, Write};
use std::sync::mpsc;
use std::thread;

use server::Server;

use crate::cli::config::Lookup;
use crate::cli::status::{Failure, Status, reason};

/// Reads the configuration afresh.
pub(crate) type Configure<'a> = &'a dyn Fn() -> Result<Lookup, Failure>;

/// Serves one editor until it says `exit` or goes away. A failure of `output` is for its owner to report.
pub(crate) fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    configure: Configure<'_>,
) -> Result<Status, Failure> {
    // Unbounded, so that an editor which writes before it reads cannot block both sides.
    let (sender, inbox) = mpsc::channel();
    let read_all = move || {
        while let Some(incoming) = transport::read(&mut input).transpose() {
            let is_last = incoming.is_err();
            if sender.send(incoming).is_err() || is_last {
                break;
            }
        }
    };
    thread::Builder::new()
        .spawn(read_all)
        .map_err(|error| Failure::about("cannot start a thread", reason(&error)))?;
    Server::new(output, configure, requests::answer).run(&inbox).unwrap_or(Ok(Status::Success))
}
