//! What every tool does before and after its own work.

use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;

use clap::{Args, ColorChoice, Parser};

use super::console::{Console, printable_lines, write_stderr};
use super::status::{Failure, Status};
use crate::diagnostic::Palette;
use crate::source::printable;

/// A tool, in the form of its parsed flags.
pub(crate) trait Tool: Parser {
    fn common(&self) -> &CommonFlags;

    /// What goes wrong without stopping the tool is reported to `console`, which keeps the status.
    fn run(&self, console: &mut Console) -> Result<(), Failure>;
}

#[derive(Args, Debug)]
#[command(next_help_heading = "General")]
pub(crate) struct CommonFlags {
    /// When to use colours; `auto` heeds NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    #[cfg(feature = "completions")]
    #[command(flatten)]
    generate: super::completions::GenerateFlags,
}

pub(crate) fn main<T: Tool>() -> ExitCode {
    block_file_size_signal();
    panic::set_hook(Box::new(|panic| write_stderr(&format!("{}\n", printable(&panic.to_string())))));
    let tool = match T::try_parse() {
        Ok(tool) => tool,
        Err(error) => return print_usage(&error),
    };
    let mut console = Console::new(tool.common().color);
    if let Err(failure) = catch_panic(|| run(&tool, &mut console)).flatten() {
        console.fail(&failure);
    }
    console.finish()
}

/// Turns a panic into a failure, so that it costs only the work at hand.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| Failure::new("internal error; this is a bug in pokekit"))
}

fn run<T: Tool>(tool: &T, console: &mut Console) -> Result<(), Failure> {
    #[cfg(feature = "completions")]
    if let Some(generated) = tool.common().generate.output(T::command) {
        console.print(generated);
        return Ok(());
    }
    tool.run(console)
}

/// Prints the help, the version, or what is wrong with the flags.
fn print_usage(error: &clap::Error) -> ExitCode {
    let mut console = Console::new(ColorChoice::Auto);
    let palette = if error.use_stderr() { console.stderr_palette } else { console.palette };
    // clap quotes a wrong argument as it is, between colour codes of its own.
    let is_harmless = std::env::args_os().all(|argument| {
        let argument = argument.to_string_lossy();
        printable(&argument) == argument
    });
    let text = match palette {
        Palette::Colored if is_harmless => error.render().ansi().to_string(),
        _ => printable_lines(&error.render().to_string()),
    };
    if error.use_stderr() {
        console.eprint(&text);
        console.record_status(Status::UsageError);
    } else {
        console.print(text);
    }
    console.finish()
}

/// Makes a write beyond `ulimit -f` fail like any other. Its signal would kill the tool halfway.
fn block_file_size_signal() {
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal};
        let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    }
}
