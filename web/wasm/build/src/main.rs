//! Compiles the library to WebAssembly, and writes its JavaScript bindings to `wasm/pkg`.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

fn main() -> Result<()> {
    let libraries = Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output()?;
    ensure!(
        Path::new(String::from_utf8(libraries.stdout)?.trim()).is_dir(),
        "Rust's WebAssembly target is not installed; add it with: rustup target add {TARGET}"
    );
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let status = Command::new("cargo")
        .args(["build", "--release", "--target", TARGET, "--target-dir", "target"])
        .current_dir(&folder)
        .status()?;
    ensure!(status.success(), "the WebAssembly build failed");
    Bindgen::new()
        .input_path(folder.join("target").join(TARGET).join("release/pokekit_wasm.wasm"))
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate(folder.join("pkg"))
}
