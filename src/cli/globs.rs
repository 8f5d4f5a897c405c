//! Lists of globs in the syntax of `.gitignore`.

use std::path::Path;

#[derive(Default)]
pub(crate) struct Globs(Vec<Glob>);

struct Glob {
    pattern: String,
    /// It started with `!`, and takes back an earlier match.
    is_negated: bool,
    /// It had a `/` before its end, so it is matched against the whole path and not the last name.
    is_anchored: bool,
    /// It ended with `/`.
    is_for_folders: bool,
}

impl Globs {
    /// Like git, this takes braces literally and passes over a malformed line.
    pub(crate) fn from_gitignore(text: &str) -> Self {
        let mut globs = Self::default();
        for line in text.trim_start_matches('\u{feff}').lines() {
            let _ = globs.add(&line.replace('{', "[{]").replace("\\[{]", "[{]"));
        }
        globs
    }

    /// Adds one line, in which `{a,b}` stands for either alternative.
    pub(crate) fn add(&mut self, line: &str) -> Result<(), fast_glob::Error> {
        let line = if line.ends_with("\\ ") { line } else { line.trim_end() };
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        fast_glob::validate(line)?;
        let (is_negated, line) = line.strip_prefix('!').map_or((false, line), |rest| (true, rest));
        let (is_for_folders, line) = line.strip_suffix('/').map_or((false, line), |rest| (true, rest));
        // Only a whole `**` crosses folders. Inside a name it is a plain `*`.
        let parts = line.strip_prefix('/').unwrap_or(line).split('/');
        let parts: Vec<String> =
            parts.map(|part| part.replace("**", if part == "**" { "**" } else { "*" })).collect();
        let mut pattern = parts.join("/");
        if pattern.starts_with('!') {
            pattern.insert(0, '\\');
        }
        self.0.push(Glob { pattern, is_negated, is_anchored: line.contains('/'), is_for_folders });
        Ok(())
    }

    /// What the last glob that fits the relative `path` says: `true`, or `false` if it is negated.
    pub(crate) fn verdict(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let name = path.file_name()?;
        let fits = |glob: &&Glob| {
            let subject = if glob.is_anchored { path.as_os_str() } else { name };
            (is_folder || !glob.is_for_folders)
                && fast_glob::glob_match(&glob.pattern, subject.as_encoded_bytes())
        };
        self.0.iter().rev().find(fits).map(|glob| !glob.is_negated)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_mean_what_they_mean_to_git() {
        for (lines, path, verdict) in [
            ("*.ppl", "a/b.ppl", Some(true)),
            ("*.ppl\r\n!b.*  \r\n", "a/b.ppl", Some(false)),
            ("\u{feff}/b.ppl", "b.ppl", Some(true)),
            ("/b.ppl", "a/b.ppl", None),
            ("a/*.ppl", "a/c/b.ppl", None),
            ("a/**/b.ppl", "a/b.ppl", Some(true)),
            ("a/**/b.ppl", "a/c/d/b.ppl", Some(true)),
            ("**/c/b.ppl", "a/c/b.ppl", Some(true)),
            ("a/**", "a", None),
            ("a**/b", "a/c/b", None),
            ("b.ppl/", "b.ppl", None),
            ("#b", "#b", None),
            ("\\#b", "#b", Some(true)),
            ("/!b", "c", None),
            ("\\!b", "!b", Some(true)),
            ("b\\ ", "b ", Some(true)),
            ("{a,b}", "a", None),
            ("{a,b}", "{a,b}", Some(true)),
            ("[a\n[!a-c]", "d", Some(true)),
        ] {
            assert_eq!(
                Globs::from_gitignore(lines).verdict(Path::new(path), false),
                verdict,
                "{lines} on {path}"
            );
        }
    }
}
