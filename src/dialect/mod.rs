//! The dialects: what each provides, the registry, and detection. No dialect imports another.

pub(crate) mod assist;
mod detect;
pub(crate) mod generate;
pub(crate) mod interactive;
mod language;
pub(crate) mod parappa;
pub(crate) mod picture;
pub(crate) mod pokebattle;
pub(crate) mod pokelang;
pub(crate) mod pokepl;
mod registry;
pub(crate) mod textpcg;
pub(crate) mod translation;

pub(crate) use assist::Assist;
pub(crate) use generate::Generate;
pub(crate) use interactive::Interactive;
pub(crate) use language::{Format, Frontend, Language, Resemblance, Run};
pub use registry::{Dialect, UnknownDialect};
pub(crate) use registry::{DialectOption, Task};
