//! The language server, through its real loop.

mod client;
mod features;
mod neovim;
mod robustness;
mod settings;
