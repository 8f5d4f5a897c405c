//! `pokels`. It translates between the protocol and a [`Document`](crate::Document), and knows no
//! dialect.

mod actions;
mod buffer;
mod changes;
mod client;
mod diagnostics;
mod edits;
mod features;
#[cfg(feature = "fuzz")]
pub(super) mod fuzz;
mod outline;
mod positions;
mod requests;
mod serve;
mod server;
mod tokens;
mod transport;
mod uri;

use std::io::{self, BufReader, IsTerminal, Write};

use clap::Parser;

use super::console::Console;
use super::flags::ConfigFlags;
use super::status::Failure;
use super::tool::{CommonFlags, Tool};

const EXAMPLES: &str = "\
Examples:
  pokels                     Serve an editor on standard input and output
  pokels --dialect pokelang  Take every file for PokeLang

Exit status:
  0 success, 1 `exit` came before `shutdown`, 2 a faulty call or a broken stream";

/// The language server for PokéBattle, PokeLang, PokeStack, PokePL, PaRappa and TextPCG programs
#[derive(Debug, Parser)]
#[command(name = "pokels", version, after_help = EXAMPLES)]
pub(super) struct Pokels {
    /// Talk on standard input and output, as without this flag
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    config: ConfigFlags,
    #[command(flatten)]
    common: CommonFlags,
}

impl Tool for Pokels {
    fn common(&self) -> &CommonFlags {
        &self.common
    }

    fn run(&self, console: &mut Console) -> Result<(), Failure> {
        if io::stdin().is_terminal() {
            console.warn("pokels is for an editor to start, and is waiting for one; Ctrl-D ends it");
        }
        let status =
            serve::serve(BufReader::new(io::stdin()), &mut Output(console), &|| self.config.lookup())?;
        console.record_status(status);
        Ok(())
    }
}

/// Writes through the console, which reports a closed or failing output as in every tool.
struct Output<'c>(&'c mut Console);

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.print(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush();
        self.0.flow().continue_value().ok_or_else(|| io::ErrorKind::BrokenPipe.into())
    }
}
