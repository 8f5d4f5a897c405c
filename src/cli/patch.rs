//! What `--diff` prints for one file.

use std::fmt::Write;
use std::path::{MAIN_SEPARATOR, Path};

use super::console::Console;
use super::diff::DiffStyle;
use super::paths::real_path;
use super::program::Program;
use super::status::Failure;
use crate::source::{Encoding, LineEnding, printable};

pub(crate) enum Patch {
    /// For standard output.
    Printable(Vec<u8>),
    /// No patch can change this UTF-16 file. Its diff goes to standard error, so that the rest applies.
    Utf16 { name: String, diff: Vec<u8> },
}

impl Patch {
    /// On a terminal a diff is for reading. Anywhere else it is for `patch -p0` and `git apply -p0`.
    pub(crate) fn style(console: &Console) -> DiffStyle {
        DiffStyle { palette: console.palette, pictures_controls: console.is_terminal }
    }

    /// The change from the program at `path` to the text `new`.
    pub(crate) fn new(path: &Path, old: &Program, new: &str, style: DiffStyle) -> Result<Self, Failure> {
        if old.text() == new {
            return Ok(Self::Printable(Vec::new()));
        }
        if style.pictures_controls {
            return Ok(Self::Printable(readable_diff(old, new, style)));
        }
        if matches!(old.source.encoding(), Encoding::Utf16(_)) {
            let diff = readable_diff(old, new, DiffStyle { pictures_controls: true, ..style });
            return Ok(Self::Utf16 { name: old.name.clone(), diff });
        }
        let name = header_name(path);
        Ok(Self::Printable(style.unified([&name, &name], &old.encode(old.text())?, &old.encode(new)?)))
    }

    pub(crate) fn print(self, console: &mut Console) {
        match self {
            Self::Printable(diff) => console.print(diff),
            Self::Utf16 { name, diff } => {
                console.warn(&format!(
                    "{name} is UTF-16, which no patch can change, so this diff is left out of the output"
                ));
                console.eprint(&String::from_utf8_lossy(&diff));
            }
        }
    }
}

fn readable_diff(old: &Program, new: &str, style: DiffStyle) -> Vec<u8> {
    // A file that ends its lines with CR alone would show as one line.
    let has_only_cr = LineEnding::of(old.text()) == LineEnding::Cr && !old.text().contains('\n');
    let [before, after] =
        [old.text(), new].map(|text| if has_only_cr { text.replace('\r', "\n") } else { text.to_owned() });
    let name = printable(&old.name);
    style.unified([&name, &name], before.as_bytes(), after.as_bytes())
}

/// `patch` and `git apply` refuse a link, `./`, `..` and an absolute path, so a file below the working
/// folder is named by its real place there. An unusual name is quoted as git does it.
fn header_name(path: &Path) -> String {
    let real = real_path(path);
    let path = real.strip_prefix(real_path(Path::new("."))).unwrap_or(path);
    let is_plain = |c: char| !c.is_whitespace() && !c.is_control() && !matches!(c, '"' | '\\');
    let name = path.to_str().map(|name| name.replace(MAIN_SEPARATOR, "/"));
    if let Some(name) = name.as_ref().filter(|name| name.chars().all(is_plain)) {
        return name.clone();
    }
    let mut quoted = String::from('"');
    for &byte in name.as_ref().map_or(path.as_os_str().as_encoded_bytes(), String::as_bytes) {
        let _ = match byte {
            b'"' | b'\\' => write!(quoted, "\\{}", char::from(byte)),
            b' '..=b'~' => write!(quoted, "{}", char::from(byte)),
            _ => write!(quoted, "\\{byte:03o}"),
        };
    }
    quoted + "\""
}
