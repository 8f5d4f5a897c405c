//! From bytes to text, and places in that text.

mod decode;
mod escape;
mod lines;
mod span;
pub(crate) mod wrapping;

pub(crate) use decode::Encoding;
pub use decode::Source;
pub use decode::SourceError;
pub(crate) use escape::{abridge, printable, printable_char};
pub(crate) use lines::{LineEnding, LineIndex, count_line_breaks, end_of_line, first_line, lines};
pub use span::Span;
