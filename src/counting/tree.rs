//! Minimal codes with all of their prefixes: the patterns to be counted.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::code::{Alphabet, Code, Decoder, NodeType, OwnedUnit, Traversal, TypeId, Unit};
use crate::util::codec::{put_number, take_number};
use crate::util::hash::mix;
use crate::{Control, Result};

/// Names a branch by its content, so that counts outlast changes to the rest of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Digest(u128);

struct TreePattern {
    unit: OwnedUnit,
    parent: u32,
    size: u32,
    /// Of its descendants.
    end: u32,
}

/// The patterns whose least type is the same, in the order of their codes. The first is that type alone.
pub(crate) struct Branch(Vec<TreePattern>);

impl Branch {
    /// `codes` are sorted, and begin with `root`.
    fn new(root: TypeId, codes: &[Code]) -> Self {
        let mut branch =
            Self(vec![TreePattern { unit: Unit { ty: root, joins: &[] }.into(), parent: 0, size: 1, end: 1 }]);
        for (at, code) in codes.iter().enumerate() {
            let known = at.checked_sub(1).map_or(1, |before| codes[before].common_prefix(code));
            (known..code.len()).for_each(|position| branch.push(position as u32 + 1, code.unit(position)));
        }
        branch.close();
        branch
    }

    /// Appends a child of the last pattern that is smaller. [`Self::close`] must follow the last.
    fn push(&mut self, size: u32, unit: Unit<'_>) {
        let id = self.len();
        let parent = self.prefix(id - 1, size as usize - 1);
        self.0.push(TreePattern { unit: unit.into(), parent, size, end: id + 1 });
    }

    /// Works out where the descendants of each pattern end.
    fn close(&mut self) {
        for pattern in (1..self.0.len()).rev() {
            let TreePattern { parent, end, .. } = self.0[pattern];
            let parent = &mut self.0[parent as usize];
            parent.end = parent.end.max(end);
        }
    }

    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    pub fn size(&self, pattern: u32) -> usize {
        self.0[pattern as usize].size as usize
    }

    pub fn parent(&self, pattern: u32) -> u32 {
        self.0[pattern as usize].parent
    }

    pub fn unit(&self, pattern: u32) -> Unit<'_> {
        self.0[pattern as usize].unit.as_unit()
    }

    pub fn descendants(&self, pattern: u32) -> Range<u32> {
        pattern + 1..self.0[pattern as usize].end
    }

    /// The ancestor of this size, or the pattern itself.
    pub fn prefix(&self, mut pattern: u32, size: usize) -> u32 {
        while self.size(pattern) > size {
            pattern = self.parent(pattern);
        }
        pattern
    }

    pub fn child(&self, pattern: u32, unit: Unit<'_>) -> Option<u32> {
        let Range { start: mut child, end } = self.descendants(pattern);
        while child < end && self.unit(child) < unit {
            child = self.descendants(child).end;
        }
        (child < end && self.unit(child) == unit).then_some(child)
    }

    /// The pattern with the first `size` units of `code`.
    pub fn find(&self, code: &Code, size: usize) -> Option<u32> {
        code.units().take(size).skip(1).try_fold(0, |pattern, unit| self.child(pattern, unit))
    }

    /// Whether it has each subpattern of `code` that is one transition smaller and has the root's type.
    pub fn has_all_within(&self, code: &Code, control: &Control) -> Result<bool> {
        let mut decoder = Decoder::default();
        let mut traversal = Traversal::default();
        let mut smaller = Code::default();
        let graph = decoder.graph(code);
        for left_out in graph.nodes() {
            let is_connected = traversal.minimise_without(graph, left_out, &mut smaller, control)?;
            if is_connected && smaller.unit(0) == self.unit(0) && self.find(&smaller, smaller.len()).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn spell(&self, pattern: u32, code: &mut Code) {
        let ancestors = std::iter::successors(Some(pattern), |&at| (at > 0).then(|| self.parent(at)));
        code.clear();
        ancestors.collect::<smallvec::SmallVec<[u32; 32]>>().iter().rev().for_each(|&at| code.push(self.unit(at)));
    }

    pub fn code(&self, pattern: u32) -> Code {
        let mut code = Code::default();
        self.spell(pattern, &mut code);
        code
    }
}

/// One branch for each type of its alphabet.
#[derive(Deserialize)]
#[serde(from = "PackedTree")]
pub(crate) struct Tree {
    pub alphabet: Alphabet,
    pub branches: Vec<Branch>,
    /// Patterns of this size have no border.
    pub max_size: usize,
    /// For each branch, and last for the border of types, a hash of all that its counts depend on.
    pub(super) digests: Vec<Digest>,
}

#[derive(Serialize, Deserialize)]
struct PackedTree {
    types: Vec<NodeType>,
    branches: Vec<Vec<u8>>,
    max_size: u64,
}

impl Tree {
    /// `codes` are minimal, and may repeat.
    pub fn new(alphabet: Alphabet, mut codes: Vec<Code>, max_size: usize) -> Self {
        debug_assert!(codes.iter().all(|code| code.units().all(|unit| unit.ty >= code.unit(0).ty)));
        codes.par_sort_unstable_by(|a, b| a.units().cmp(b.units()));
        let first = |ty: u32| codes.partition_point(|code| code.unit(0).ty.0 < ty);
        let types = (0..alphabet.types().len() as u32).into_par_iter();
        let branches = types.map(|ty| Branch::new(TypeId(ty), &codes[first(ty)..first(ty + 1)])).collect();
        Self::of_branches(alphabet, branches, max_size)
    }

    fn of_branches(alphabet: Alphabet, branches: Vec<Branch>, max_size: usize) -> Self {
        let mut tree = Self { alphabet, branches, max_size, digests: Vec::new() };
        // A branch knows only of the types from its own on, so a type that is put first leaves its counts valid.
        let mut later_types = u128::from(mix(max_size as u64));
        for (ty, branch) in tree.branches.iter().enumerate().rev() {
            let own = tree.alphabet.digest(TypeId(ty as u32));
            later_types = xxh3_128([later_types, own].map(u128::to_le_bytes).as_flattened());
            tree.digests.push(Digest(xxh3_128(&[&later_types.to_le_bytes()[..], b"+", &tree.pack(branch)].concat())));
        }
        tree.digests.reverse();
        tree.digests.push(Digest(later_types));
        tree
    }

    pub fn digests(&self) -> &[Digest] {
        &self.digests
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.branches.iter().map(|branch| branch.0.len()).sum()
    }

    /// The branch of a minimal code, and its position there.
    pub fn find(&self, code: &Code) -> Option<(usize, u32)> {
        let branch = code.unit(0).ty.index();
        Some((branch, self.branches[branch].find(code, code.len())?))
    }

    /// Stored types are counted from the last, which a type that is put first does not change.
    fn mirrored(&self, ty: TypeId) -> TypeId {
        TypeId(self.alphabet.types().len() as u32 - 1 - ty.0)
    }

    /// Appends a number and a unit.
    pub(super) fn pack_unit(&self, number: u32, unit: Unit<'_>, bytes: &mut Vec<u8>) {
        put_number(number, bytes);
        Unit { ty: self.mirrored(unit.ty), ..unit }.pack(bytes);
    }

    /// Reads a number, and makes `code` the unit behind it.
    pub(super) fn unpack_unit(&self, bytes: &mut &[u8], code: &mut Code) -> u32 {
        let number = take_number(bytes);
        code.clear();
        code.push_packed(bytes);
        code.map_types(|ty| self.mirrored(ty));
        number
    }

    fn pack(&self, branch: &Branch) -> Vec<u8> {
        let mut bytes = Vec::new();
        branch.0[1..].iter().for_each(|node| self.pack_unit(node.size, node.unit.as_unit(), &mut bytes));
        bytes
    }
}

impl Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let branches = self.branches.iter().map(|branch| self.pack(branch)).collect();
        let types = self.alphabet.types().to_vec();
        PackedTree { types, branches, max_size: self.max_size as u64 }.serialize(serializer)
    }
}

impl From<PackedTree> for Tree {
    fn from(packed: PackedTree) -> Self {
        let max_size = usize::try_from(packed.max_size).unwrap_or(usize::MAX);
        let mut bare = Self::new(Alphabet::new(packed.types), Vec::new(), max_size);
        let mut unit = Code::default();
        let mut branches = std::mem::take(&mut bare.branches);
        for (branch, bytes) in branches.iter_mut().zip(&packed.branches) {
            let mut bytes = bytes.as_slice();
            while !bytes.is_empty() {
                let size = bare.unpack_unit(&mut bytes, &mut unit);
                branch.push(size, unit.unit(0));
            }
            branch.close();
        }
        Self::of_branches(bare.alphabet, branches, max_size)
    }
}
