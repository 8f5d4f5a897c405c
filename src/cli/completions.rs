//! The flags that print a tool's completion scripts and its man page.

use clap::{Args, Command};
use clap_complete::Shell;

#[derive(Args, Debug)]
pub(crate) struct GenerateFlags {
    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    generate_completions: Option<Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    generate_man: bool,
}

impl GenerateFlags {
    /// The script or the page, if one was asked for.
    pub(crate) fn output(&self, command: fn() -> Command) -> Option<Vec<u8>> {
        let mut output = Vec::new();
        if let Some(shell) = self.generate_completions {
            let mut command = command();
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut command, name, &mut output);
        } else if self.generate_man {
            clap_mangen::Man::new(command()).render(&mut output).expect("writing to memory cannot fail");
        } else {
            return None;
        }
        Some(output)
    }
}
