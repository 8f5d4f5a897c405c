//! The language server, through its real loop.

mod capabilities;
mod client;
mod features;
mod neovim;
mod outline;
mod robustness;
mod settings;
