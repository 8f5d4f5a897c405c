//! Small programs that many tests use, and the ways that people save them.

/// Prints `hi`. Formatted, and free of findings.
pub(crate) const TIDY: &str = "WILD MEW APPEARED\nNAME MEW \"hi\"\nMEW USED GROWL\n";
/// Formats to [`TIDY`].
pub(crate) const MESSY: &str = "wild mew appeared\nNAME MEW \"hi\"\nMEW   USED GROWL\n";
/// One unsafe fix makes it [`TIDY`].
pub(crate) const MISSPELT: &str = "WILD MEW APPEARED\nNAME MEW \"hi\"\nMEWW USED GROWL\n";
/// One safe fix mends it.
pub(crate) const FIXABLE: &str = "WILD ABRA APPEARED\nNAME ABRA \"hi\"\nABRAA USED GROWL\n";
pub(crate) const UNPARSABLE: &str = "wild mew appeared\nNAME MEW \"hi\n";
/// Has one warning: `unused-value`, on line 2.
pub(crate) const WASTEFUL: &str = "WILD MEW APPEARED\nLEVEL MEW 1\nLEVEL MEW 2\nMEW USED GROWL\n";
/// Prints one line of its input.
pub(crate) const ECHO: &str = "WILD MEW APPEARED\nMEW USED SUBSTITUTE\nMEW USED GROWL\n";
/// Prints `1` for ever.
pub(crate) const ENDLESS: &str =
    "WILD MEW APPEARED\nLEVEL MEW 1\nBATTLE MEW WEAKER THAN 2\n\tMEW USED GROWL\nOKAY\n";
/// Prints a random number.
pub(crate) const DICE: &str = "WILD MEW APPEARED\nMEW USED METRONOME ON 1000000000000\nMEW USED GROWL\n";

/// Prints the file at `path`.
pub(crate) fn reading(path: &str) -> String {
    format!("WILD MUK APPEARED\nMUK USED MIMIC ON \"{path}\"\nMUK USED GROWL\n")
}

/// Writes `new` to the file at `path`.
pub(crate) fn writing(path: &str) -> String {
    format!("WILD MUK APPEARED\nNAME MUK \"new\"\nMUK USED ROAR ON \"{path}\"\n")
}

/// `text` in every Unicode encoding and line ending, with and without a byte-order mark.
pub(crate) fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for mark in ["", "\u{feff}"] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}{}", text.replace('\n', ending));
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
    }
    files
}
