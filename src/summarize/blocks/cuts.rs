//! The *enclosures* of an undirected graph: the parts that two edges cut off from vertex 0.
//!
//! Two edges are a cut exactly if they lie on the same cycles, which is what Johnson, Pearson and Pingali build
//! their program structure tree on. Here each edge off a depth-first tree gets a hash, and each edge of the tree
//! the exclusive or of those that span it. Equal hashes only propose a cut: the caller counts the boundary.

use foldhash::HashMap;

use crate::summarize::shape::mix;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct VisitedVertex {
    /// The first of its half-edges that the search has yet to follow.
    next: u32,
    /// The half-edge that the search came by. A root has `NONE`.
    came_by: u32,
    is_met: bool,
    /// The hash of the cycles through that edge.
    cycles: u64,
    enclosure: u32,
}

/// The two halves of an edge differ in their last bit.
#[derive(Clone, Copy)]
struct HalfEdge {
    to: u32,
    next: u32,
    is_followed: bool,
}

/// Edges on the same cycles.
#[derive(Default)]
struct EdgeClass {
    /// Those that have not been passed yet, going down the tree.
    left: u32,
    /// The enclosure that they all lie in.
    around: Option<u32>,
}

/// Scratch space. An enclosure has a greater number than those around it.
#[derive(Default)]
pub(super) struct Cuts {
    vertices: Vec<VisitedVertex>,
    halves: Vec<HalfEdge>,
    /// The vertices as the search met them.
    preorder: Vec<u32>,
    classes: HashMap<u64, EdgeClass>,
    around: Vec<u32>,
}

impl Cuts {
    /// Stands for lying in no enclosure.
    pub const OPEN: u32 = 0;

    pub fn clear(&mut self) {
        self.vertices.clear();
        self.halves.clear();
    }

    pub fn join(&mut self, one: u32, other: u32) {
        let unmet = VisitedVertex { next: NONE, came_by: NONE, is_met: false, cycles: 0, enclosure: Self::OPEN };
        self.vertices.resize(self.vertices.len().max(one.max(other) as usize + 1), unmet);
        for (from, to) in [(one, other), (other, one)] {
            let next = std::mem::replace(&mut self.vertices[from as usize].next, self.halves.len() as u32);
            self.halves.push(HalfEdge { to, next, is_followed: false });
        }
    }

    pub fn find(&mut self) {
        self.preorder.clear();
        self.classes.clear();
        for root in 0..self.vertices.len() {
            if self.vertices[root].next != NONE {
                self.search_from(root as u32);
            }
        }
        self.enclose();
    }

    /// The innermost one around a vertex.
    pub fn enclosure(&self, vertex: u32) -> u32 {
        self.vertices[vertex as usize].enclosure
    }

    pub fn around(&self, enclosure: u32) -> u32 {
        self.around[enclosure as usize]
    }

    fn search_from(&mut self, root: u32) {
        let Self { vertices, halves, preorder, classes, .. } = self;
        let mut at = root as usize;
        vertices[at].is_met = true;
        loop {
            let VisitedVertex { next: half, came_by, cycles, .. } = vertices[at];
            if half == NONE {
                if came_by == NONE {
                    return;
                }
                classes.entry(cycles).or_default().left += 1;
                at = halves[came_by as usize ^ 1].to as usize;
                vertices[at].cycles ^= cycles;
                continue;
            }
            let HalfEdge { to, next, is_followed } = halves[half as usize];
            vertices[at].next = next;
            if is_followed {
                continue;
            }
            halves[half as usize ^ 1].is_followed = true;
            if vertices[to as usize].is_met {
                let cycle = mix(half.into(), 0);
                classes.entry(cycle).or_default().left += 1;
                [at, to as usize].into_iter().for_each(|end| vertices[end].cycles ^= cycle);
            } else {
                at = to as usize;
                (vertices[at].is_met, vertices[at].came_by) = (true, half);
                preorder.push(to);
            }
        }
    }

    /// The edges of a class lie on one path down the tree, and an enclosure between each and the next.
    fn enclose(&mut self) {
        let Self { vertices, halves, preorder, classes, around } = self;
        around.clear();
        around.push(Self::OPEN);
        for &at in preorder.iter() {
            let VisitedVertex { came_by, cycles, .. } = vertices[at as usize];
            let mut enclosure = vertices[halves[came_by as usize ^ 1].to as usize].enclosure;
            // An edge on no cycle is a cut by itself.
            if let Some(class) = classes.get_mut(&cycles).filter(|_| cycles != 0) {
                enclosure = *class.around.get_or_insert(enclosure);
                class.left -= 1;
                if class.left > 0 {
                    around.push(enclosure);
                    enclosure = around.len() as u32 - 1;
                }
            }
            vertices[at as usize].enclosure = enclosure;
        }
    }
}
