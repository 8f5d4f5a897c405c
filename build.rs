//! Links a release build of `pokerun` statically, where the machine can.
//!
//! Loading shared libraries takes longer than running a small program. Cargo has no stable way to ask
//! for `crt-static` in one executable, so the shared libraries' names are pointed at their archives.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

const LINKER_SCRIPTS: [(&str, &str); 3] = [
    ("libc.so", "GROUP(-l:libc.a -l:libgcc.a -l:libgcc_eh.a)"),
    ("libm.so", "GROUP(-l:libm.a)"),
    ("libgcc_s.so", "GROUP(-l:libgcc_eh.a -l:libgcc.a)"),
];

/// It needs the C library, the maths library, threads and unwinding, as `pokerun` does.
const PROBE: &str = "fn main() {
    let power = std::hint::black_box(2.0_f64).powf(std::hint::black_box(3.0));
    assert!(power == 8.0 && std::thread::spawn(|| panic!()).join().is_err());
}";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=POKEKIT_DYNAMIC");
    let setting = |name| env::var(name).unwrap_or_default();
    let is_wanted = setting("PROFILE") == "release"
        && setting("TARGET").ends_with("-linux-gnu")
        && setting("TARGET") == setting("HOST")
        && setting("CARGO_ENCODED_RUSTFLAGS").is_empty()
        && env::var_os("RUSTC_LINKER").is_none()
        && env::var_os("POKEKIT_DYNAMIC").is_none();
    let folder = PathBuf::from(setting("OUT_DIR"));
    let arguments = [format!("-L{}", folder.display()), "-static".to_owned(), "-no-pie".to_owned()];
    if is_wanted && works(&folder, &setting("RUSTC"), &arguments).unwrap_or(false) {
        for argument in arguments {
            println!("cargo::rustc-link-arg-bin=pokerun={argument}");
        }
    }
}

/// Whether a program that is linked this way runs. Many systems come without the archives.
fn works(folder: &Path, rustc: &str, arguments: &[String]) -> std::io::Result<bool> {
    for (name, content) in LINKER_SCRIPTS.into_iter().chain([("probe.rs", PROBE)]) {
        fs::write(folder.join(name), content)?;
    }
    let succeeds = |command: &mut Command| {
        command.current_dir(folder).stderr(Stdio::null()).status().map(|status| status.success())
    };
    let link_arguments = arguments.iter().map(|argument| format!("-Clink-arg={argument}"));
    Ok(succeeds(Command::new(rustc).arg("probe.rs").args(link_arguments))?
        && succeeds(&mut Command::new(folder.join("probe")))?)
}
