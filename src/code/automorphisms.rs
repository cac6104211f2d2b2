//! The automorphisms met while ties are followed, and the work that they save.

use std::ops::Range;

/// Members, each as one bit. In a larger subnet, several share a bit.
pub(super) type MemberMask = u64;

#[inline]
pub(super) fn member_bit(member: usize) -> MemberMask {
    1 << (member % MemberMask::BITS as usize)
}

/// One automorphism: its range of the moves, and the greater member of each of them.
struct Generator {
    moves: Range<usize>,
    greater: MemberMask,
}

/// Permutations of a subnet's transitions, each kept as the pairs that it moves.
#[derive(Default)]
pub(crate) struct Automorphisms {
    moves: Vec<(u32, u32)>,
    generators: Vec<Generator>,
    /// The greater members of all generators.
    greater: MemberMask,
    /// A union-find forest whose roots are the least of their orbits. Empty while there is no generator.
    orbits: Vec<u32>,
}

impl Automorphisms {
    pub fn clear(&mut self) {
        self.moves.clear();
        self.generators.clear();
        self.greater = 0;
        self.orbits.clear();
    }

    /// Records the automorphism that takes each position to its entry in `images`, and returns its moves.
    pub fn add(&mut self, images: &[u32]) -> &[(u32, u32)] {
        self.add_moves(images.len(), (0..).zip(images.iter().copied()).filter(|&(from, to)| from != to))
    }

    /// The same for an automorphism of `size` positions that is given by its moves.
    pub fn add_moves(&mut self, size: usize, moves: impl Iterator<Item = (u32, u32)>) -> &[(u32, u32)] {
        if self.orbits.is_empty() {
            self.orbits.extend(0..size as u32);
        }
        let start = self.moves.len();
        let mut greater = 0;
        for (from, to) in moves {
            greater |= member_bit(from.max(to) as usize);
            self.moves.push((from, to));
            let a = self.least_of_orbit(from);
            let b = self.least_of_orbit(to);
            self.orbits[a.max(b) as usize] = a.min(b);
        }
        self.generators.push(Generator { moves: start..self.moves.len(), greater });
        self.greater |= greater;
        &self.moves[start..]
    }

    pub fn least_of_orbit(&mut self, mut member: u32) -> u32 {
        while let Some(&parent) = self.orbits.get(member as usize).filter(|&&parent| parent != member) {
            self.orbits[member as usize] = self.orbits[parent as usize];
            member = parent;
        }
        member
    }

    /// Whether some generator swaps `member` for a lesser one and moves nothing that is `taken`.
    /// Following `member` would then only repeat what following the lesser one found.
    #[inline]
    pub fn repeats(&self, member: u32, taken: &[bool]) -> bool {
        let bit = member_bit(member as usize);
        let likely = self.generators.iter().filter(|generator| generator.greater & bit != 0);
        self.greater & bit != 0
            && likely.map(|generator| &self.moves[generator.moves.clone()]).any(|moves| {
                moves.iter().any(|&(from, to)| from.max(to) == member)
                    && moves.iter().all(|&(from, _)| !taken[from as usize])
            })
    }
}
