//! Pieces: connected sets of transitions, each with the two pieces that it was merged from.

use crate::net::TransitionId;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// A hash that isomorphic pieces share. It guides the choice, and no stated fact rests on it.
    pub shape: u64,
    /// A hash of the two parts and of how they meet.
    pub joint: u64,
    pub size: u32,
    /// The positions of its parts, or for a piece of size 1, its transition twice.
    pub parts: [u32; 2],
    /// Whether it may be a use. In a summary of blocks, many pieces are only steps towards one.
    pub is_usable: bool,
}

impl Piece {
    pub fn single(transition: TransitionId, shape: u64) -> Self {
        Self { shape, joint: 0, size: 1, parts: [transition.0; 2], is_usable: false }
    }

    pub fn is_single(&self) -> bool {
        self.size == 1
    }

    /// The same piece, with its parts at other positions.
    pub fn moved(self, position: impl FnMut(u32) -> u32) -> Self {
        if self.is_single() { self } else { Self { parts: self.parts.map(position), ..self } }
    }
}

/// Appends the transitions of the piece at `top`.
pub(super) fn list_members(pieces: &[Piece], mut top: u32, members: &mut Vec<TransitionId>) {
    // Recursing into the smaller part keeps the stack shallow.
    while !pieces[top as usize].is_single() {
        let [mut small, mut large] = pieces[top as usize].parts;
        if pieces[small as usize].size > pieces[large as usize].size {
            (small, large) = (large, small);
        }
        list_members(pieces, small, members);
        top = large;
    }
    members.push(TransitionId(pieces[top as usize].parts[0]));
}

/// A chosen piece, after all the pieces within it.
#[derive(Clone)]
pub(super) struct Use(Vec<Piece>);

impl Use {
    pub fn of(pieces: &[Piece], top: u32) -> Self {
        let count = 2 * pieces[top as usize].size - 1;
        let mut within = Vec::with_capacity(count as usize);
        within.push(pieces[top as usize]);
        for at in 0..count as usize {
            within[at] = within[at].moved(|part| {
                within.push(pieces[part as usize]);
                count - within.len() as u32
            });
        }
        within.reverse();
        Self(within)
    }

    pub fn top(&self) -> &Piece {
        &self.0[self.0.len() - 1]
    }

    pub fn parts(&self) -> [Self; 2] {
        self.top().parts.map(|part| Self::of(&self.0, part))
    }

    /// Parts come before their whole.
    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    pub fn members(&self) -> impl Iterator<Item = TransitionId> {
        self.0.iter().filter(|piece| piece.is_single()).map(|piece| TransitionId(piece.parts[0]))
    }

    pub fn joints(&self) -> impl Iterator<Item = u64> {
        self.0.iter().filter(|piece| !piece.is_single()).map(|piece| piece.joint)
    }
}
