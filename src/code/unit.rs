//! Code units and their order.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::alphabet::{Alphabet, PortId, TypeId};
use crate::util::codec::{put_number, take_number};

/// Names the places that a code's transitions so far all use alike.
///
/// Each transition gives new classes to all of its places, greater than all before, and the
/// greatest to the places that it brings in. So two places have one class exactly if they
/// are twins so far, and "greater" means "deeper in the traversal".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct PlaceClass(pub u64);

impl PlaceClass {
    /// Of a place that no transition so far touches.
    pub const NONE: Self = Self(0);
    const FRESH: u32 = 1 << 31;

    /// A class given by the transition at `position`, from its [`PlaceClass::local`] part.
    #[inline]
    pub fn at(position: usize, local: u32) -> Self {
        Self((position as u64 + 1) << 32 | u64::from(local))
    }

    /// Of the places that the transition at `position` brings in at `port`.
    #[inline]
    pub fn fresh(position: usize, port: PortId) -> Self {
        Self::at(position, Self::FRESH | port.0)
    }

    /// The port at which its places were brought in, unless they have been joined since.
    #[inline]
    pub fn fresh_port(self) -> Option<PortId> {
        (self.local() & Self::FRESH != 0).then_some(PortId(self.local() & !Self::FRESH))
    }

    /// The position of the transition that gave it.
    #[inline]
    pub fn position(self) -> usize {
        (self.0 >> 32) as usize - 1
    }

    /// What tells apart the classes that one transition gives.
    #[inline]
    pub fn local(self) -> u32 {
        self.0 as u32
    }
}

/// A new transition uses one old place of `class`, at `port`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Join {
    pub class: PlaceClass,
    pub port: PortId,
}

impl Join {
    /// Puts joins in the order that units keep them in.
    #[inline]
    pub fn sort(joins: &mut [Self]) {
        if joins.len() > 1 {
            joins.sort_unstable_by(|a, b| b.cmp(a));
        }
    }
}

/// One transition of a code, with all of its links to those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Unit<'a> {
    pub ty: TypeId,
    /// Deepest first. Empty for the first unit alone.
    pub joins: &'a [Join],
}

impl Unit<'_> {
    /// The deepest class that it joins.
    #[inline]
    pub fn top(self) -> PlaceClass {
        self.joins.first().map_or(PlaceClass::NONE, |join| join.class)
    }

    /// The class that this unit, at `position`, gives to a place at `port` that had class `old`.
    #[inline]
    pub fn class_after(self, position: usize, old: PlaceClass, port: PortId) -> PlaceClass {
        let join = Join { class: old, port };
        let lesser = match self.joins {
            [] | [_] => 0,
            _ if old == PlaceClass::NONE => 0,
            joins => joins.len() - joins.partition_point(|other| *other >= join),
        };
        let joined = PlaceClass::at(position, lesser as u32);
        std::hint::select_unpredictable(old == PlaceClass::NONE, PlaceClass::fresh(position, port), joined)
    }

    /// Appends the unit in a few bytes.
    #[inline]
    pub fn pack(self, bytes: &mut Vec<u8>) {
        put_number(self.ty.0, bytes);
        put_number(self.joins.len() as u32, bytes);
        for Join { class, port } in self.joins {
            put_number(class.position() as u32, bytes);
            put_number(class.local().rotate_left(1), bytes);
            put_number(port.0, bytes);
        }
    }

    /// The inverse of [`Unit::class_after`].
    #[inline]
    pub fn class_before(self, local: u32) -> PlaceClass {
        if local & PlaceClass::FRESH != 0 {
            PlaceClass::NONE
        } else {
            self.joins[self.joins.len() - 1 - local as usize].class
        }
    }
}

/// A unit that stands alone.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct OwnedUnit(TypeId, SmallVec<[Join; 2]>);

impl OwnedUnit {
    #[inline]
    pub fn as_unit(&self) -> Unit<'_> {
        Unit { ty: self.0, joins: &self.1 }
    }
}

impl From<Unit<'_>> for OwnedUnit {
    fn from(unit: Unit<'_>) -> Self {
        Self(unit.ty, SmallVec::from_slice(unit.joins))
    }
}

/// Deeper sorts first, which makes the least order of any subnet a depth-first one.
impl Ord for Unit<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.top().cmp(&self.top()).then(self.ty.cmp(&other.ty)).then_with(|| other.joins.cmp(self.joins))
    }
}

impl PartialOrd for Unit<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A sequence of units in two flat arrays.
#[derive(Debug, Default, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Code {
    /// Each unit's type, and the range of its joins.
    units: Vec<(TypeId, u32, u32)>,
    joins: Vec<Join>,
}

impl Code {
    pub fn with_room_for(other: &Self) -> Self {
        Self { units: Vec::with_capacity(other.units.len()), joins: Vec::with_capacity(other.joins.len()) }
    }

    pub fn len(&self) -> usize {
        self.units.len()
    }

    #[inline]
    pub fn unit(&self, position: usize) -> Unit<'_> {
        let (ty, start, end) = self.units[position];
        Unit { ty, joins: &self.joins[start as usize..end as usize] }
    }

    pub fn units(&self) -> impl DoubleEndedIterator<Item = Unit<'_>> + ExactSizeIterator {
        (0..self.len()).map(|position| self.unit(position))
    }

    pub fn push(&mut self, unit: Unit<'_>) {
        let start = self.joins.len() as u32;
        self.joins.extend_from_slice(unit.joins);
        self.units.push((unit.ty, start, self.joins.len() as u32));
    }

    pub fn clear(&mut self) {
        self.units.clear();
        self.joins.clear();
    }

    pub fn truncate(&mut self, length: usize) {
        self.units.truncate(length);
        self.joins.truncate(self.units.last().map_or(0, |&(.., end)| end as usize));
    }

    /// The number of units at the start that both codes have.
    pub fn common_prefix(&self, other: &Self) -> usize {
        let joins = self.joins.iter().zip(&other.joins).take_while(|(ours, theirs)| ours == theirs).count();
        let is_common = |(ours, theirs): &(&(TypeId, u32, u32), _)| ours == theirs && ours.2 as usize <= joins;
        self.units.iter().zip(&other.units).take_while(is_common).count()
    }

    /// The number of places that have `class` at the end of this code.
    pub fn places_of(&self, class: PlaceClass, alphabet: &Alphabet) -> usize {
        let later = &self.joins[self.units[class.position()].2 as usize..];
        self.places_given(class, alphabet) - later.iter().filter(|join| join.class == class).count()
    }

    /// Whether they are several.
    #[inline]
    pub fn has_twins(&self, class: PlaceClass, alphabet: &Alphabet) -> bool {
        self.places_given(class, alphabet) > 1 && self.places_of(class, alphabet) > 1
    }

    #[inline]
    fn places_given(&self, class: PlaceClass, alphabet: &Alphabet) -> usize {
        let giver = self.unit(class.position());
        match class.fresh_port() {
            Some(port) => {
                alphabet.places_at(giver.ty, port) - giver.joins.iter().filter(|join| join.port == port).count()
            }
            None => {
                let join = giver.joins[giver.joins.len() - 1 - class.local() as usize];
                giver.joins.iter().filter(|&&other| other == join).count()
            }
        }
    }

    /// Becomes `prefix` followed by `unit`, without allocating where it can.
    pub fn assign(&mut self, prefix: &Self, unit: Unit<'_>) {
        self.units.clone_from(&prefix.units);
        self.joins.clone_from(&prefix.joins);
        self.push(unit);
    }

    /// Appends the code in a few bytes a unit.
    pub fn pack(&self, bytes: &mut Vec<u8>) {
        put_number(self.len() as u32, bytes);
        self.units().for_each(|unit| unit.pack(bytes));
    }

    /// Becomes the code that [`Code::pack`] has put at the front of `bytes`.
    pub fn unpack(&mut self, bytes: &mut &[u8]) {
        self.clear();
        (0..take_number(bytes)).for_each(|_| self.push_packed(bytes));
    }

    /// Becomes the units that [`Unit::pack`] has filled `bytes` with.
    pub fn unpack_units(&mut self, mut bytes: &[u8]) {
        self.clear();
        while !bytes.is_empty() {
            self.push_packed(&mut bytes);
        }
    }

    /// Appends the unit that [`Unit::pack`] has put at the front of `bytes`.
    #[inline]
    pub fn push_packed(&mut self, bytes: &mut &[u8]) {
        let ty = TypeId(take_number(bytes));
        let start = self.joins.len() as u32;
        for _ in 0..take_number(bytes) {
            let position = take_number(bytes);
            let local = take_number(bytes);
            let port = take_number(bytes);
            self.joins
                .push(Join { class: PlaceClass::at(position as usize, local.rotate_right(1)), port: PortId(port) });
        }
        self.units.push((ty, start, self.joins.len() as u32));
    }

    pub fn map_types(&mut self, map: impl Fn(TypeId) -> TypeId) {
        for (ty, ..) in &mut self.units {
            *ty = map(*ty);
        }
    }
}
