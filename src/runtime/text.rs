use std::cell::{Ref, RefCell};
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use arrayvec::ArrayString;

use super::memory::Charge;
use crate::limit::{Limit, MAX_TEXT_BYTES};

const MAX_UNUSED: usize = 64;

thread_local! {
    /// Short texts that nothing holds. Reusing one is much quicker than the allocator.
    static UNUSED: RefCell<Vec<Rc<Header>>> = const { RefCell::new(Vec::new()) };
}

/// A string that is cheap to clone and cheap to append to. Clones never affect each other.
#[derive(Clone)]
pub(crate) struct Text(Rc<Header>);

#[derive(Clone)]
struct Header {
    /// Equal texts have equal fingerprints, so most unequal ones are told apart without reading them.
    /// That of a joined text is the sum of its parts'.
    fingerprint: u64,
    content: Content,
}

#[derive(Clone)]
enum Content {
    /// Every text that fits. It does not count against the memory limit, since no program can hold many texts.
    Short(Short),
    /// A prefix of a shared buffer. Appending to the longest prefix extends the buffer, which the shorter
    /// ones never notice. So a loop that appends takes linear time, whoever else holds the old value.
    Long { buffer: Rc<RefCell<Buffer>>, length: usize },
}

type Short = ArrayString<{ Text::MAX_SHORT_BYTES }>;

struct Buffer {
    content: String,
    /// `None` for a literal, which outlives the run and so must not grow.
    charge: Option<Charge>,
}

/// The content of a [`Text`], borrowed.
pub(crate) enum Str<'a> {
    Short(&'a str),
    Long(Ref<'a, str>),
}

impl Text {
    /// For machine code: where the fingerprint lies, after the counts of holders.
    #[cfg(feature = "native")]
    pub(crate) const FINGERPRINT_OFFSET: usize = std::mem::offset_of!(Header, fingerprint);

    /// How many bytes a short text has room for.
    pub(crate) const MAX_SHORT_BYTES: usize = 84;

    /// A text made at run time, which counts against the limits.
    #[inline]
    pub(crate) fn new(content: &str) -> Result<Self, Limit> {
        let mut text = Self::unused();
        text.set(content).map(|()| text)
    }

    /// Any short text that nothing else holds.
    #[inline]
    fn unused() -> Self {
        let empty = || Rc::new(Header { fingerprint: 0, content: Content::Short(ArrayString::new()) });
        Self(UNUSED.with_borrow_mut(Vec::pop).unwrap_or_else(empty))
    }

    /// A text that was there before the run.
    pub(crate) fn literal(content: impl Into<String>) -> Self {
        let content = content.into();
        let (fingerprint, short) = (fingerprint(&content), ArrayString::from(&content).ok());
        let content = short.map_or_else(|| Content::long(content, None), Content::Short);
        Self(Rc::new(Header { fingerprint, content }))
    }

    /// While the result is held, appending to any clone of this text makes a copy.
    #[inline]
    pub(crate) fn as_str(&self) -> Str<'_> {
        self.0.content.as_str()
    }

    /// In bytes.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.fingerprint as u32 as usize
    }

    /// Whether two texts are equal, if that shows without reading them.
    #[inline]
    pub(crate) fn quick_eq(&self, other: &Self) -> Option<bool> {
        if self.0.fingerprint == other.0.fingerprint {
            Rc::ptr_eq(&self.0, &other.0).then_some(true)
        } else {
            Some(false)
        }
    }

    /// Whether it is long, and appending to it extends its buffer rather than copies it.
    #[inline]
    pub(crate) fn can_grow(&self) -> bool {
        let Content::Long { buffer, length } = &self.0.content else { return false };
        matches!(&*buffer.borrow(), Buffer { content, charge: Some(_) } if content.len() == *length)
    }

    pub(crate) fn join(&self, tail: &Self) -> Result<Self, Limit> {
        let mut joined = self.clone();
        joined.push(tail).map(|()| joined)
    }

    /// As `*self = Text::new(content)?`, but a short result needs no allocation if this is the only holder.
    #[inline]
    pub(crate) fn set(&mut self, content: &str) -> Result<(), Limit> {
        if content.len() > Self::MAX_SHORT_BYTES {
            let header = Header { fingerprint: fingerprint(content), content: Content::joined(content, "")? };
            *self = Self(Rc::new(header));
            return Ok(());
        }
        self.overwrite(fingerprint(content), |short| {
            short.clear();
            short.push_str(content);
        });
        Ok(())
    }

    /// As `clone_from`, but nothing else holds the copy of a short text, so appending to it is quick.
    #[inline]
    pub(crate) fn copy_from(&mut self, original: &Self) {
        match &original.0.content {
            Content::Short(content) => self.overwrite(original.0.fingerprint, |short| *short = *content),
            Content::Long { .. } => self.clone_from(original),
        }
    }

    /// As [`Self::copy_from`], in a new text.
    #[inline]
    pub(crate) fn copy(&self) -> Self {
        let mut copy = Self::unused();
        copy.copy_from(self);
        copy
    }

    /// The content is written where it lies, since moving it would cost more than the rest.
    #[inline]
    fn overwrite(&mut self, fingerprint: u64, write: impl FnOnce(&mut Short)) {
        loop {
            if let Some(Header { fingerprint: old, content: Content::Short(short) }) =
                Rc::get_mut(&mut self.0)
            {
                *old = fingerprint;
                return write(short);
            }
            *self = Self::unused();
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, tail: &Self) -> Result<(), Limit> {
        if self.len() == 0 && tail.len() > Self::MAX_SHORT_BYTES {
            self.clone_from(tail);
            return Ok(());
        }
        self.extend(&tail.as_str(), tail.0.fingerprint)
    }

    /// Appends only if the result is short and nothing else holds this text.
    #[inline(always)]
    #[expect(clippy::inline_always, reason = "a call costs as much as the work")]
    pub(crate) fn push_short(&mut self, tail: &Self) -> Option<()> {
        let Header { content, fingerprint } = Rc::get_mut(&mut self.0)?;
        let (Content::Short(short), Content::Short(added)) = (content, &tail.0.content) else { return None };
        short.try_push_str(added).ok()?;
        *fingerprint = fingerprint.wrapping_add(tail.0.fingerprint);
        Some(())
    }

    #[inline]
    pub(crate) fn push_str(&mut self, tail: &str) -> Result<(), Limit> {
        self.extend(tail, fingerprint(tail))
    }

    /// Allocates nothing if this is the only holder and the tail fits. A failure leaves the content as it was.
    #[inline]
    fn extend(&mut self, tail: &str, fingerprint: u64) -> Result<(), Limit> {
        self.0.content.drop_abandoned_end();
        if Rc::strong_count(&self.0) > 1 {
            let mut copy = Self::unused();
            Rc::make_mut(&mut copy.0).clone_from(&self.0);
            *self = copy;
        }
        let header = Rc::make_mut(&mut self.0);
        if !header.content.extend(tail)? {
            let longer = Content::joined(&header.content.as_str(), tail)?;
            header.content = longer;
        }
        header.fingerprint = header.fingerprint.wrapping_add(fingerprint);
        Ok(())
    }
}

impl Drop for Text {
    #[inline]
    fn drop(&mut self) {
        if let Some(header) = Rc::get_mut(&mut self.0) {
            if let Content::Long { .. } = header.content {
                header.content = Content::Short(Short::new());
            }
            // A thread that is ending may have dropped its list already.
            let _ = UNUSED.try_with(|unused| {
                let mut unused = unused.borrow_mut();
                if unused.len() < MAX_UNUSED {
                    unused.push(Rc::clone(&self.0));
                }
            });
        }
    }
}

impl Content {
    fn joined(head: &str, tail: &str) -> Result<Self, Limit> {
        /// Another short piece often follows.
        const SPARE_BYTES: usize = 32;
        let capacity = checked_length(head.len() + tail.len())? + SPARE_BYTES;
        let (charge, mut content) = (Charge::new(capacity)?, String::with_capacity(capacity));
        content.extend([head, tail]);
        Ok(Self::long(content, Some(charge)))
    }

    fn long(content: String, charge: Option<Charge>) -> Self {
        Self::Long { length: content.len(), buffer: Rc::new(RefCell::new(Buffer { content, charge })) }
    }

    #[inline]
    fn as_str(&self) -> Str<'_> {
        match self {
            Self::Short(short) => Str::Short(short),
            Self::Long { buffer, length } => {
                Str::Long(Ref::map(buffer.borrow(), |buffer| &buffer.content[..*length]))
            }
        }
    }

    /// A longer text that nothing holds any more must not keep this one from growing.
    #[inline]
    fn drop_abandoned_end(&self) {
        if let Self::Long { buffer, length } = self
            && Rc::strong_count(buffer) == 1
            && let Ok(mut buffer) = buffer.try_borrow_mut()
        {
            buffer.content.truncate(*length);
        }
    }

    /// Appends if that needs no copy, and tells whether it did.
    #[inline]
    fn extend(&mut self, tail: &str) -> Result<bool, Limit> {
        let (buffer, length) = match self {
            Self::Short(short) => return Ok(short.try_push_str(tail).is_ok()),
            Self::Long { buffer, length } => (buffer, length),
        };
        let Ok(mut buffer) = buffer.try_borrow_mut() else { return Ok(false) };
        let Buffer { content, charge: Some(charge) } = &mut *buffer else { return Ok(false) };
        if content.len() != *length {
            return Ok(false);
        }
        let needed = checked_length(*length + tail.len())?;
        if needed > content.capacity() {
            let capacity = (2 * needed).min(MAX_TEXT_BYTES);
            charge.resize(capacity)?;
            content.reserve_exact(capacity - content.len());
        }
        content.push_str(tail);
        *length = needed;
        Ok(true)
    }
}

/// The length in the low half, and the sum of the bytes in the high half.
#[inline]
fn fingerprint(content: &str) -> u64 {
    let sum = content.bytes().fold(0_u32, |sum, byte| sum.wrapping_add(byte.into()));
    u64::from(sum) << u32::BITS | content.len() as u64
}

fn checked_length(length: usize) -> Result<usize, Limit> {
    if length <= MAX_TEXT_BYTES { Ok(length) } else { Err(Limit::StringSize) }
}

impl Deref for Str<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Short(short) => short,
            Self::Long(long) => long,
        }
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.quick_eq(other).unwrap_or_else(|| *self.as_str() == *other.as_str())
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
    fn appending_changes_no_other_text() {
        for length in [0, 1, Text::MAX_SHORT_BYTES - 1, Text::MAX_SHORT_BYTES, Text::MAX_SHORT_BYTES + 1] {
            let start = "a".repeat(length);
            let base = Text::new(&start).unwrap();
            let (first, second) =
                (base.join(&Text::literal("b")).unwrap(), base.join(&Text::literal("c")).unwrap());
            let texts = [first.join(&base).unwrap(), base, first, second];
            let expected = [format!("b{start}"), String::new(), "b".into(), "c".into()];
            assert_eq!(texts, expected.map(|tail| Text::literal(format!("{start}{tail}"))));
        }
    }

    #[test]
    fn a_join_may_replace_any_text() {
        let lengths = [0, 1, Text::MAX_SHORT_BYTES - 1, Text::MAX_SHORT_BYTES, Text::MAX_SHORT_BYTES + 1];
        let texts = |letter: &'static str| lengths.map(|length| Text::new(&letter.repeat(length)).unwrap());
        for (head, tail) in texts("a").iter().flat_map(|head| texts("b").map(|tail| (head, tail))) {
            let shared = texts("c");
            for mut replaced in texts("c").into_iter().chain(shared.clone()) {
                replaced.copy_from(head);
                replaced.push(&tail).unwrap();
                assert_eq!(replaced, Text::literal(format!("{head}{tail}")));
            }
            assert_eq!(shared, texts("c"));
        }
    }

    #[test]
    fn appending_to_a_long_text_shares_its_buffer() {
        let base = Text::new(&"a".repeat(1000)).unwrap();
        let longer = base.join(&Text::literal("b")).unwrap();
        assert_eq!(base.as_str().as_ptr(), longer.as_str().as_ptr());
    }

    #[test]
    fn a_long_text_grows_again_once_a_longer_one_is_dropped() {
        let base = Text::new(&"a".repeat(1000)).unwrap();
        drop(base.join(&Text::literal("dropped")));
        let longer = base.join(&Text::literal("b")).unwrap();
        assert_eq!(base.as_str().as_ptr(), longer.as_str().as_ptr());
        assert_eq!(longer.as_str()[999..], *"ab");
    }

    #[test]
    fn texts_with_one_fingerprint_may_differ() {
        let [ekans, snake] = ["ekans", "snake"].map(Text::literal);
        assert_eq!(ekans.quick_eq(&snake), None);
        assert_ne!(ekans, snake);
    }

    #[test]
    fn doubling_for_ever_meets_the_limit() {
        let result = (0..64).try_fold(Text::literal("ab"), |text, _| text.join(&text));
        assert_eq!(result.unwrap_err(), Limit::StringSize);
    }
}
