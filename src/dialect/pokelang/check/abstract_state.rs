//! What the checker knows of the stack and the dictionary at one place.

use std::rc::Rc;

use crate::dialect::pokelang::word::Type;

/// A fork copies no more of the stack than this.
const MAX_FORKED_OBJECTS: usize = 64;
/// A higher stack would take more memory than the program itself.
const MAX_OBJECTS: usize = 1 << 20;
/// Further keys share one entry.
const MAX_KEYS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Number(Option<i64>),
    /// With the index of its `{`.
    Block(Option<u32>),
    Array,
    Mark,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Object {
    pub(super) shape: Shape,
    /// The word that made it, on one of the paths.
    pub(super) origin: Option<u32>,
    pub(super) sharing: Sharing,
}

/// What the original interpreter would share. There, `load` gives the stored array itself, not a copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sharing {
    None,
    /// On the stack: on every path, this was loaded from the key, and nothing was stored there since.
    LoadedFrom(i32),
    /// In the dictionary: on some path, this word has changed a loaded copy.
    ChangedBy(u32),
}

/// What lies under the objects that are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StackBase {
    Empty,
    /// The caller's stack, less this many objects.
    Caller(usize),
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct AbstractState {
    pub(super) base: StackBase,
    pub(super) objects: Vec<Object>,
    pub(super) dictionary: Dictionary,
}

/// What each key may hold. A key that has no entry has never been stored.
#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    /// In the order of the keys.
    listed: Rc<Vec<(i64, Object)>>,
    /// Covers every key that is not listed.
    others: Option<Object>,
}

impl Shape {
    pub(super) fn type_of(self) -> Type {
        match self {
            Self::Number(_) => Type::Number,
            Self::Block(_) => Type::Block,
            Self::Array => Type::Array,
            Self::Mark => Type::Mark,
            Self::Unknown => Type::Object,
        }
    }

    pub(super) fn constant(self) -> Option<i64> {
        if let Self::Number(constant) = self { constant } else { None }
    }
}

impl Object {
    pub(super) const UNKNOWN: Self = Self { shape: Shape::Unknown, origin: None, sharing: Sharing::None };

    pub(super) fn made_by(word: u32, shape: Shape) -> Self {
        Self { shape, origin: Some(word), sharing: Sharing::None }
    }

    pub(super) fn unshared(self) -> Self {
        Self { sharing: Sharing::None, ..self }
    }

    /// Widens this to cover `other` too, and returns whether that changed anything.
    fn join(&mut self, other: Self) -> bool {
        let shape = match (self.shape, other.shape) {
            (mine, theirs) if mine == theirs => mine,
            (Shape::Number(_), Shape::Number(_)) => Shape::Number(None),
            (Shape::Block(_), Shape::Block(_)) => Shape::Block(None),
            _ => Shape::Unknown,
        };
        let sharing = match (self.sharing, other.sharing) {
            (mine, theirs) if mine == theirs => mine,
            (changed @ Sharing::ChangedBy(_), _) | (_, changed @ Sharing::ChangedBy(_)) => changed,
            _ => Sharing::None,
        };
        let has_changed = (shape, sharing) != (self.shape, self.sharing);
        (self.shape, self.sharing) = (shape, sharing);
        has_changed
    }

    fn either(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        first.into_iter().chain(second).reduce(|mut first, second| {
            first.join(second);
            first
        })
    }
}

impl AbstractState {
    pub(super) fn at_start() -> Self {
        Self { base: StackBase::Empty, objects: Vec::new(), dictionary: Dictionary::default() }
    }

    pub(super) fn unknown() -> Self {
        let dictionary = Dictionary { others: Some(Object::UNKNOWN), ..Dictionary::default() };
        Self { base: StackBase::Unknown, objects: Vec::new(), dictionary }
    }

    /// For working out what a block does to any stack.
    pub(super) fn relative(dictionary: Dictionary) -> Self {
        Self { base: StackBase::Caller(0), objects: Vec::new(), dictionary }
    }

    /// A copy for another path.
    pub(super) fn fork(&mut self) -> Self {
        if self.objects.len() > MAX_FORKED_OBJECTS {
            self.keep_top(MAX_FORKED_OBJECTS);
        }
        self.clone()
    }

    /// Forgets the lower half of a very high stack.
    #[inline]
    pub(super) fn limit_height(&mut self) {
        if self.objects.len() > MAX_OBJECTS {
            self.keep_top(MAX_OBJECTS / 2);
        }
    }

    /// Makes the top `count` objects known, if the stack can have that many.
    #[inline]
    pub(super) fn require_height(&mut self, count: usize) -> bool {
        count <= self.objects.len() || self.take_from_base(count - self.objects.len())
    }

    fn take_from_base(&mut self, count: usize) -> bool {
        match &mut self.base {
            StackBase::Empty => return false,
            StackBase::Caller(taken) => *taken += count,
            StackBase::Unknown => {}
        }
        self.objects.splice(..0, std::iter::repeat_n(Object::UNKNOWN, count));
        true
    }

    /// Forgets all but the top `count` objects.
    pub(super) fn keep_top(&mut self, count: usize) {
        self.objects.drain(..self.objects.len() - count);
        self.base = StackBase::Unknown;
    }

    /// Notes that something new may be stored under `key`, or under any key if that is `None`.
    pub(super) fn unshare(&mut self, key: Option<i64>) {
        for object in self.objects.iter_mut().rev().take(MAX_FORKED_OBJECTS) {
            if matches!(object.sharing, Sharing::LoadedFrom(from) if key.is_none_or(|key| key == i64::from(from)))
            {
                object.sharing = Sharing::None;
            }
        }
    }

    /// Applies a block's effect, which is the state that it reaches from [`Self::relative`].
    pub(super) fn apply(&mut self, effect: Self) {
        match effect.base {
            StackBase::Caller(taken) if self.require_height(taken) => {
                self.objects.truncate(self.objects.len() - taken);
            }
            _ => self.keep_top(0),
        }
        self.unshare(None);
        self.objects.extend(effect.objects);
        self.dictionary = effect.dictionary;
    }

    pub(super) fn join(&mut self, mut other: Self) -> bool {
        let before = (self.base, self.objects.len());
        // Paths that take different amounts from the caller can still leave the same height.
        if let (StackBase::Caller(mine), StackBase::Caller(theirs)) = (self.base, other.base)
            && mine.max(theirs) <= MAX_FORKED_OBJECTS
        {
            self.require_height(self.objects.len() + theirs.saturating_sub(mine));
            other.require_height(other.objects.len() + mine.saturating_sub(theirs));
        }
        if self.base != other.base || self.objects.len() != other.objects.len() {
            self.keep_top(self.objects.len().min(other.objects.len()));
        }
        let mut changed = before != (self.base, self.objects.len());
        for (mine, &theirs) in self.objects.iter_mut().rev().zip(other.objects.iter().rev()) {
            changed |= mine.join(theirs);
        }
        self.dictionary.join(&other.dictionary) || changed
    }

    /// What holds after either of two paths; `None` is a path that never gets here.
    pub(super) fn either(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        match (first, second) {
            (Some(mut first), Some(second)) => {
                first.join(second);
                Some(first)
            }
            (first, second) => first.or(second),
        }
    }

    /// What copying or joining it takes from the budget, where visiting a word takes 1.
    pub(super) fn cost(&self) -> usize {
        1 + (self.objects.len().min(MAX_FORKED_OBJECTS) + self.dictionary.listed.len()) / 16
    }
}

impl Dictionary {
    /// What may be stored under `key`, if anything. A `key` of `None` stands for any key.
    pub(super) fn load(&self, key: Option<i64>) -> Option<Object> {
        match key {
            Some(key) => self.find(key).map(|index| self.listed[index].1).ok().or(self.others),
            None => {
                self.listed.iter().fold(self.others, |any, &(_, object)| Object::either(any, Some(object)))
            }
        }
    }

    pub(super) fn store(&mut self, key: Option<i64>, object: Object) {
        match key.map(|key| (key, self.find(key))) {
            Some((_, Ok(index))) => {
                let old = self.listed[index].1;
                if (old.shape, old.sharing) != (object.shape, object.sharing) {
                    Rc::make_mut(&mut self.listed)[index].1 = object;
                }
            }
            Some((key, Err(index))) if self.listed.len() < MAX_KEYS => {
                Rc::make_mut(&mut self.listed).insert(index, (key, object));
            }
            Some(_) => self.others = Object::either(self.others, Some(object.unshared())),
            None => {
                // This may be the store that puts a changed array back.
                if self.listed.iter().any(|(_, old)| old.sharing != Sharing::None) {
                    for (_, old) in Rc::make_mut(&mut self.listed) {
                        *old = old.unshared();
                    }
                }
                self.join(&Self { listed: Rc::default(), others: Some(object) });
            }
        }
    }

    /// Notes that `word` has changed a copy of the array under `key`.
    pub(super) fn note_change(&mut self, key: i64, word: u32) {
        if let Some(stored) = self.load(Some(key)).filter(|stored| stored.sharing == Sharing::None) {
            self.store(Some(key), Object { sharing: Sharing::ChangedBy(word), ..stored });
        }
    }

    pub(super) fn join(&mut self, other: &Self) -> bool {
        let mut changed = false;
        if !Rc::ptr_eq(&self.listed, &other.listed) {
            let listed = Rc::make_mut(&mut self.listed);
            for (key, mine) in listed.iter_mut() {
                changed |= other.load(Some(*key)).is_some_and(|theirs| mine.join(theirs));
            }
            for &(key, theirs) in other.listed.iter() {
                if let Err(index) = listed.binary_search_by_key(&key, |&(key, _)| key) {
                    let object = Object::either(self.others, Some(theirs)).unwrap_or(theirs);
                    changed |= self.others.is_none_or(|others| {
                        (others.shape, others.sharing) != (object.shape, object.sharing)
                    });
                    listed.insert(index, (key, object));
                }
            }
        }
        let others = Object::either(self.others, other.others);
        changed |= others.map(|object| object.shape) != self.others.map(|object| object.shape);
        self.others = others;
        changed
    }

    fn find(&self, key: i64) -> Result<usize, usize> {
        self.listed.binary_search_by_key(&key, |&(key, _)| key)
    }
}
