//! URIs. They stay strings, since an editor wants its own spelling back, valid or not.

use std::path::{Path, PathBuf};

use lsp_types::Range;
use serde::Serialize;

/// As in `lsp_types`, whose own type refuses a URI with a bare `é` or `[`.
#[derive(Serialize)]
pub(super) struct Location<'u> {
    pub(super) uri: &'u str,
    pub(super) range: Range,
}

/// A URI that names no file, such as `untitled:1`, counts as a file in `folder`.
pub(super) fn path_of(uri: &str, folder: &Path) -> PathBuf {
    file_path(uri).unwrap_or_else(|| {
        let name = decode(without_query(uri).rsplit(['/', ':']).next().unwrap_or_default());
        folder.join(name.file_name().unwrap_or("untitled".as_ref()))
    })
}

pub(super) fn file_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) =
        without_query(uri).split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("", rest),
    };
    Some(match host {
        _ if !cfg!(windows) => decode(path),
        "" | "localhost" => decode(path.trim_start_matches('/')),
        _ => decode(&format!("//{host}{path}")),
    })
}

fn without_query(uri: &str) -> &str {
    uri.split(['?', '#']).next().unwrap_or(uri)
}

/// A `%` that starts no escape stands for itself.
fn decode(escaped: &str) -> PathBuf {
    let mut parts = escaped.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let digit = |index: usize| char::from(*part.as_bytes().get(index)?).to_digit(16);
        let (byte, rest) = match digit(0).zip(digit(1)) {
            Some((high, low)) => ((high * 16 + low) as u8, &part[2..]),
            None => (b'%', part),
        };
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}
