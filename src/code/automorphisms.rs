//! The automorphisms met while ties are followed, and the work that they save.

use std::ops::Range;

/// Permutations of a subnet's transitions, each kept as the pairs that it moves.
#[derive(Default)]
pub(crate) struct Automorphisms {
    moves: Vec<(u32, u32)>,
    generators: Vec<Range<usize>>,
    /// A union-find forest whose roots are the least of their orbits. Empty while there is no generator.
    orbits: Vec<u32>,
}

impl Automorphisms {
    pub fn clear(&mut self) {
        self.moves.clear();
        self.generators.clear();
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
        for (from, to) in moves {
            self.moves.push((from, to));
            let a = self.least_of_orbit(from);
            let b = self.least_of_orbit(to);
            self.orbits[a.max(b) as usize] = a.min(b);
        }
        self.generators.push(start..self.moves.len());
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
    pub fn repeats(&self, member: u32, taken: &[bool]) -> bool {
        self.generators.iter().map(|range| &self.moves[range.clone()]).any(|moves| {
            moves.iter().any(|&(from, to)| from.max(to) == member)
                && moves.iter().all(|&(from, _)| !taken[from as usize])
        })
    }
}
