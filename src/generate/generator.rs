//! The paper's generator.

use super::Shape;
use super::dice::{Dice, Purpose};
use super::draft::{Draft, numbered};
use crate::net::Net;
use crate::shard::in_order;
use crate::{Control, Phase, Result};

/// Both keep a batch within a core's cache.
const ARCS_PER_BATCH: u64 = 1 << 14;
const NETS_PER_BATCH: u64 = 256;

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
        Draft::draw(&self.shape, Dice::new(self.seed, Purpose::Net, index), numbered("net-", index))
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
        control.begin(Phase::Generating, Some(nets));
        let batch_size = (ARCS_PER_BATCH / self.shape.most_arcs()).clamp(1, NETS_PER_BATCH);
        let make = |first: u64| {
            control.check()?;
            let count = batch_size.min(nets - first);
            let prepared = prepare((first..first + count).map(|index| self.net(index)).collect())?;
            control.advance(count);
            Ok(prepared)
        };
        in_order((0..nets).step_by(batch_size as usize), make, consume)
    }
}
