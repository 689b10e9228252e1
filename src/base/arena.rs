//! Stores trees flat. The nodes live in vectors, and refer to each other by `u32` ids and not by
//! pointers. So a tree of any depth can be freed without recursion.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// The position of a `T` in its [`Arena`].
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    /// The limit on a source's size keeps every index within 32 bits.
    pub const fn new(index: usize) -> Self {
        Self(index as u32, PhantomData)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

// Written out because a derive would ask the same of `T`.
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Id<T> {}
impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
impl<T> Eq for Id<T> {}
impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}
impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}
impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A run of neighbours in an [`Arena`].
pub struct List<T> {
    start: u32,
    len: u32,
    item: PhantomData<fn() -> T>,
}

impl<T> List<T> {
    pub const EMPTY: Self = Self { start: 0, len: 0, item: PhantomData };

    pub fn len(self) -> usize {
        self.len as usize
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for List<T> {}

#[derive(Clone)]
pub struct Arena<T>(Vec<T>);

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Arena<T> {
    pub fn add(&mut self, item: T) -> Id<T> {
        self.0.push(item);
        Id::new(self.0.len() - 1)
    }

    pub fn add_all(&mut self, items: impl IntoIterator<Item = T>) -> List<T> {
        let start = self.0.len();
        self.0.extend(items);
        List { start: start as u32, len: (self.0.len() - start) as u32, item: PhantomData }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Drops all but the first `count` items. Their ids must not be used again.
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    /// Makes room for about `count` items at once, which spares moving them as they grow.
    pub fn reserve(&mut self, count: usize) {
        self.0.reserve(count);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn items(&self) -> &[T] {
        &self.0
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = (Id<T>, &T)> {
        self.0.iter().enumerate().map(|(index, item)| (Id::new(index), item))
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;
    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<T> Index<List<T>> for Arena<T> {
    type Output = [T];
    fn index(&self, list: List<T>) -> &[T] {
        &self.0[list.start as usize..][..list.len()]
    }
}

/// Lists under construction. An inner list is always finished before the outer one grows again,
/// so one stack serves them all and no list needs an allocation of its own.
pub struct ListStack<T>(Vec<T>);

/// Where a list under construction starts in its [`ListStack`].
#[derive(Clone, Copy)]
pub struct OpenList(u32);

impl<T> Default for ListStack<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> ListStack<T> {
    pub fn open(&self) -> OpenList {
        OpenList(self.0.len() as u32)
    }

    pub fn open_with(&mut self, first: T) -> OpenList {
        let list = self.open();
        self.push(list, first)
    }

    pub fn push(&mut self, list: OpenList, item: T) -> OpenList {
        self.0.push(item);
        list
    }

    pub fn pop(&mut self, list: OpenList) -> Option<T> {
        if self.0.len() > list.0 as usize { self.0.pop() } else { None }
    }

    pub fn close(&mut self, list: OpenList, arena: &mut Arena<T>) -> List<T> {
        arena.add_all(self.0.drain(list.0 as usize..))
    }
}

/// Lets a tree be indexed by the ids and lists of the arenas in its fields.
macro_rules! index_by_arena {
    ($tree:ty { $($field:ident: $item:ty),* $(,)? }) => {$(
        impl std::ops::Index<$crate::base::arena::Id<$item>> for $tree {
            type Output = $item;
            fn index(&self, id: $crate::base::arena::Id<$item>) -> &$item {
                &self.$field[id]
            }
        }

        impl std::ops::Index<$crate::base::arena::List<$item>> for $tree {
            type Output = [$item];
            fn index(&self, list: $crate::base::arena::List<$item>) -> &[$item] {
                &self.$field[list]
            }
        }
    )*};
}
pub(crate) use index_by_arena;
