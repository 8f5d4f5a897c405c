//! Reads messages on one thread and answers them on another.

use std::io::{BufRead, Write};
use std::sync::mpsc;
use std::thread;

use super::server::Server;
use super::{requests, transport};
use crate::cli::config::Lookup;
use crate::cli::status::{Failure, Status, reason};

/// Reads the configuration afresh.
pub(super) type Configure<'a> = &'a dyn Fn() -> Result<Lookup, Failure>;

/// Serves one editor until it says `exit` or goes away. A failure of `output` is for its owner to report.
pub(super) fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    configure: Configure<'_>,
) -> Result<Status, Failure> {
    // Unbounded, so that an editor which writes before it reads cannot block both sides.
    let (sender, messages) = mpsc::channel();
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
    Server::new(output, configure, requests::answer).run(&messages).unwrap_or(Ok(Status::Success))
}
