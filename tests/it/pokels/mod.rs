//! The language server, through its real loop.

mod capabilities;
mod client;
mod features;
mod neovim;
mod robustness;
mod settings;
