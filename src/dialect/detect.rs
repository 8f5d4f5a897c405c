use std::path::Path;

use super::{Dialect, Language, Resemblance, Task};

impl Dialect {
    /// The dialect of `text`, by the extension of `path` where that decides and by content
    /// otherwise. The file is not opened.
    pub fn detect(text: &str, path: Option<&Path>) -> Option<Self> {
        let mut candidates: Vec<Self> = path.into_iter().flat_map(Self::using_extension_of).collect();
        match candidates[..] {
            [only] => return Some(only),
            [] => candidates = Self::ALL.to_vec(),
            _ => {}
        }
        let mut best = (Resemblance::None, None);
        for dialect in candidates {
            match dialect.perform(Resemble(text)) {
                Resemblance::Certain => return Some(dialect),
                resemblance if resemblance > best.0 => best = (resemblance, Some(dialect)),
                _ => {}
            }
        }
        best.1
    }

    /// The dialects whose files have the extension of `path`, in any letter case.
    pub(crate) fn using_extension_of(path: &Path) -> impl Iterator<Item = Self> {
        let extension = path.extension().unwrap_or_default();
        Self::ALL.iter().copied().filter(move |dialect| extension.eq_ignore_ascii_case(dialect.extension()))
    }
}

struct Resemble<'s>(&'s str);

impl Task for Resemble<'_> {
    type Output = Resemblance;

    fn perform<L: Language>(self, language: L) -> Resemblance {
        language.resemblance(self.0)
    }
}
