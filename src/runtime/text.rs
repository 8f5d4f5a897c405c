use std::cell::{Ref, RefCell};
use std::fmt;
use std::rc::Rc;

use super::memory::Charge;
use crate::limit::{Limit, MAX_TEXT_BYTES};

/// An immutable string that is cheap to clone and cheap to append to.
///
/// A text is a prefix of a shared buffer. Appending to the longest prefix extends the buffer, which
/// the shorter ones never notice. So a loop that appends takes linear time, whoever else holds the
/// old value.
#[derive(Clone)]
pub(crate) struct Text(Rc<Prefix>);

struct Prefix {
    buffer: Rc<RefCell<Buffer>>,
    length: usize,
}

struct Buffer {
    content: String,
    /// `None` for a literal, which outlives the run and so must not grow.
    charge: Option<Charge>,
}

impl Text {
    /// A text made at run time, which counts against the limits.
    pub(crate) fn new(content: &str) -> Result<Self, Limit> {
        Self::concatenation(content, "")
    }

    /// A text that was there before the run.
    pub(crate) fn literal(content: impl Into<String>) -> Self {
        Self::whole(content.into(), None)
    }

    /// Do not hold the result across a call to [`Self::join`] or [`Self::append`].
    pub(crate) fn as_str(&self) -> Ref<'_, str> {
        Ref::map(self.0.buffer.borrow(), |buffer| &buffer.content[..self.0.length])
    }

    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }

    pub(crate) fn join(&self, tail: &Self) -> Result<Self, Limit> {
        if self.0.length == 0 {
            Ok(tail.clone())
        } else if Rc::ptr_eq(&self.0.buffer, &tail.0.buffer) {
            Self::concatenation(&self.as_str(), &tail.as_str())
        } else {
            self.append(&tail.as_str())
        }
    }

    pub(crate) fn append(&self, tail: &str) -> Result<Self, Limit> {
        let length = checked_length(self.0.length + tail.len())?;
        if let Ok(mut buffer) = self.0.buffer.try_borrow_mut()
            && let Buffer { content, charge: Some(charge) } = &mut *buffer
            && content.len() == self.0.length
        {
            if length > content.capacity() {
                let capacity = (2 * length).min(MAX_TEXT_BYTES);
                charge.resize(capacity)?;
                content.reserve_exact(capacity - content.len());
            }
            content.push_str(tail);
            return Ok(Self(Rc::new(Prefix { buffer: Rc::clone(&self.0.buffer), length })));
        }
        Self::concatenation(&self.as_str(), tail)
    }

    fn concatenation(head: &str, tail: &str) -> Result<Self, Limit> {
        let charge = Charge::new(checked_length(head.len() + tail.len())?)?;
        Ok(Self::whole([head, tail].concat(), Some(charge)))
    }

    fn whole(content: String, charge: Option<Charge>) -> Self {
        let length = content.len();
        Self(Rc::new(Prefix { buffer: Rc::new(RefCell::new(Buffer { content, charge })), length }))
    }
}

fn checked_length(length: usize) -> Result<usize, Limit> {
    if length <= MAX_TEXT_BYTES { Ok(length) } else { Err(Limit::StringSize) }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        *self.as_str() == *other.as_str()
    }
}

impl Eq for Text {}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.as_str())
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&*self.as_str(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn appending_shares_the_buffer_and_changes_no_other_text() {
        let base = Text::new("a").unwrap();
        let (first, second) = (base.append("b").unwrap(), base.append("c").unwrap());
        assert!(Rc::ptr_eq(&base.0.buffer, &first.0.buffer));
        assert_eq!(format!("{base} {first} {second} {}", first.join(&base).unwrap()), "a ab ac aba");
    }

    #[test]
    fn doubling_for_ever_meets_the_limit() {
        let result = (0..64).try_fold(Text::literal("ab"), |text, _| text.join(&text));
        assert_eq!(result.unwrap_err(), Limit::StringSize);
    }
}
