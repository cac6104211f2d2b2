//! The paper's random nets, and the planting of known patterns in a collection.
//!
//! Each transition starts as a net of its own, whose places are inputs or outputs with equal chance. It is then
//! *connected* to the net so far: k is drawn from 1 to the smaller number of places, and k random pairs of places
//! are merged. So every net is connected and free of self-loops. Each net has its own Mersenne Twister, so threads
//! change no byte.
//!
//! | For the class | the generator |
//! |---|---|
//! | `pt` | draws weights from 1 to 3, and for half the places a capacity from 3 to 5 |
//! | S-graphs | uses two places a transition |
//! | T-graphs | merges only with a place's free side |
//! | `free-choice` | turns an input that would break the class into an output |
//! | `occurrence` | puts each transition wholly before or after the net so far |
//! | `inhibitor` | makes one input in four an inhibitor arc |
//!
//! Planting draws m uniformly, above the support and up to the number of nets, and connects a copy to exactly m
//! random hosts. The paper keeps the host's name on a merged place, which would rename the copy. Here the place
//! takes the planted label and capacity, and no later copy of the run merges with it. A host with no place left
//! gets its copy unconnected, and a host need not stay in its class.

mod growing;
mod hosts;
mod planting;
mod shape;

pub use planting::Planting;
pub use shape::Shape;

use crate::net::Net;
use crate::random::{NetRng, Purpose, numbered, stream_batches};
use crate::{Control, Result};
use growing::GrowingNet;

/// An endless sequence of random nets, each connected and free of self-loops.
///
/// ```
/// use pspan::generate::{Class, Generator, Shape};
///
/// let mut shape = Shape::new(6, 8);
/// shape.class = Class::FreeChoice;
/// let net = Generator::new(shape, 1)?.net(0);
/// assert!(Class::FreeChoice.contains(&net) && net.transitions.len() <= 6);
/// # Ok::<(), pspan::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    shape: Shape,
    seed: u64,
}

impl Generator {
    /// Fails with [`Error::Settings`](crate::Error::Settings) if no net has that shape.
    pub fn new(shape: Shape, seed: u64) -> Result<Self> {
        shape.validate()?;
        Ok(Self { shape, seed })
    }

    /// The net at `index`, which depends on nothing but the shape, the seed and `index`.
    pub fn net(&self, index: u64) -> Net {
        GrowingNet::draw(&self.shape, NetRng::new(self.seed, Purpose::Net, index), numbered("net-", index))
    }

    /// Makes the first `nets` nets, in bounded memory. `prepare` gets batches of them in parallel,
    /// and `consume` gets its results in order.
    pub fn stream<T: Send>(
        &self,
        nets: u64,
        control: &Control,
        prepare: impl Fn(Vec<Net>) -> Result<T> + Sync,
        consume: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        stream_batches(nets, self.shape.most_arcs(), |index| self.net(index), control, prepare, consume)
    }
}
