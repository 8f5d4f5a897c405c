use std::collections::BTreeMap;

use super::Text;
use super::memory::Charge;
use crate::limit::Limit;

/// The one way that a program reaches files.
pub(crate) trait Files {
    fn read(&mut self, path: &str) -> Result<Text, FileError>;

    /// Creates the file, or replaces its content.
    fn write(&mut self, path: &str, content: &Text) -> Result<(), FileError>;
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum FileError {
    /// The path leads out of the allowed folders.
    Outside,
    NotFound,
    Limit(Limit),
    /// Anything else, in words that can follow "cannot read FILE:".
    Other(String),
}

/// A folder that starts empty and lives in memory. Like a real empty one, it has no subfolders.
#[derive(Default)]
pub(crate) struct MemoryFiles {
    files: BTreeMap<String, (Text, Charge)>,
    was_used: bool,
}

impl MemoryFiles {
    /// Names and contents, in order of name.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &Text)> {
        self.files.iter().map(|(name, (content, _))| (name.as_str(), content))
    }

    /// Whether the program tried to read or write a file.
    pub(crate) fn was_used(&self) -> bool {
        self.was_used
    }

    fn name_in<'p>(&mut self, path: &'p str) -> Result<&'p str, FileError> {
        self.was_used = true;
        let mut parts = path.split('/').filter(|part| !matches!(*part, "" | "."));
        match (parts.next(), parts.next()) {
            _ if path.starts_with('/') => Err(FileError::Outside),
            (Some(".."), _) => Err(FileError::Outside),
            (Some(name), None) if !path.ends_with('/') => Ok(name),
            _ => Err(FileError::NotFound),
        }
    }
}

impl Files for MemoryFiles {
    fn read(&mut self, path: &str) -> Result<Text, FileError> {
        let name = self.name_in(path)?;
        self.files.get(name).map(|(content, _)| content.clone()).ok_or(FileError::NotFound)
    }

    fn write(&mut self, path: &str, content: &Text) -> Result<(), FileError> {
        const ENTRY_BYTES: usize = 256;
        let name = self.name_in(path)?;
        let charge = Charge::new(name.len() + ENTRY_BYTES).map_err(FileError::Limit)?;
        self.files.insert(name.to_owned(), (content.clone(), charge));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_stay_inside_the_one_folder() {
        let mut files = MemoryFiles::default();
        let content = Text::literal("hi");
        assert_eq!(files.write("./a.txt", &content), Ok(()));
        assert_eq!(files.read("a.txt"), Ok(content.clone()));
        assert_eq!(files.read("b.txt"), Err(FileError::NotFound));
        assert_eq!(files.write("sub/a.txt", &content), Err(FileError::NotFound));
        for path in ["../a.txt", "./../a.txt", "/a.txt"] {
            assert_eq!(files.write(path, &content), Err(FileError::Outside), "{path}");
        }
    }
}
