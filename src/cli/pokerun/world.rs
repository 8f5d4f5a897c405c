//! `--world` and `--save-world`: TextPCG's room, objects and registers as a file.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::cli::console::Console;
use crate::cli::flags::warn_of_unused;
use crate::cli::program::Program;
use crate::cli::read::MAX_TOML_BYTES;
use crate::cli::status::{Failure, Status};
use crate::cli::toml_file::TomlFile;
use crate::cli::world_file::parse_world;
use crate::cli::write::{would_overwrite, write_output};
use crate::dialect::DialectOption;
use crate::dialect::textpcg::State;
use crate::runtime::Ending;

#[derive(Args, Debug)]
#[command(next_help_heading = "For one dialect")]
pub(super) struct WorldFlags {
    /// TextPCG: read the room, its objects and the registers from this TOML file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "batch")]
    world: Option<PathBuf>,
    /// TextPCG: write the world to this file, or `-`, when the script has run to its end
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "batch")]
    save_world: Option<PathBuf>,
}

impl WorldFlags {
    /// The world for a program to run in, if its dialect has one.
    pub(super) fn load(&self, program: &Program, console: &mut Console) -> Result<Option<State>, Failure> {
        let flags = [
            ("--world", self.world.is_some(), DialectOption::World),
            ("--save-world", self.save_world.is_some(), DialectOption::World),
        ];
        warn_of_unused(&flags, &[program.dialect], console);
        if !program.dialect.uses(DialectOption::World) {
            return Ok(None);
        }
        if self.save_world.as_deref().is_some_and(|path| would_overwrite(path, Path::new(&program.name))) {
            return Err(Failure::about(&program.name, "`--save-world` would overwrite the script"));
        }
        let Some(path) = &self.world else { return Ok(Some(State::default())) };
        let file = TomlFile::read(path)?;
        if file.has_legacy_encoding() {
            console.warn(&format!(
                "{} is neither UTF-8 nor UTF-16, so it was read as Windows-1252; save it as UTF-8",
                path.display()
            ));
        }
        let world = parse_world(&file)?;
        if world.is_caller_gone() {
            console.warn(&format!(
                "the caller in {} has been destroyed, so its script does not run",
                path.display()
            ));
        }
        Ok(Some(world))
    }

    /// Saves what a whole run left. One that was cut short would leave the world half changed.
    pub(super) fn save(&self, world: &State, ending: Ending, console: &mut Console) -> Result<(), Failure> {
        let Some(path) = &self.save_world else { return Ok(()) };
        if !matches!(ending, Ending::Finished | Ending::Failed) {
            console.warn(&format!("{} was not written: the script did not run to its end", path.display()));
            return Ok(());
        }
        let Some(text) = world.to_toml_within_limits().ok().filter(|text| text.len() <= MAX_TOML_BYTES)
        else {
            let limit = MAX_TOML_BYTES >> 20;
            let problem = format!("not written: the world is larger than the TOML size limit of {limit} MiB");
            return Err(Failure::about(path.display(), problem).with_status(Status::LimitReached));
        };
        write_output(path, text.as_bytes(), console)
    }
}
