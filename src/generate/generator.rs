//! The paper's generator.

use rayon::prelude::*;

use super::Shape;
use super::dice::{Dice, Purpose};
use super::draft::{Draft, numbered};
use crate::net::Net;
use crate::{Control, Phase, Result};

/// Bounds the memory of [`Generator::stream`].
const ARCS_PER_BATCH: u64 = 1 << 19;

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

    /// Makes the first `nets` nets in parallel, and hands them over in order, a batch at a time.
    pub fn stream(&self, nets: u64, control: &Control, mut consume: impl FnMut(&[Net]) -> Result<()>) -> Result<()> {
        control.begin(Phase::Generating, Some(nets));
        let batch_size = (ARCS_PER_BATCH / self.shape.most_arcs()).clamp(1, 1 << 13);
        for first in (0..nets).step_by(batch_size as usize) {
            control.check()?;
            let count = batch_size.min(nets - first) as usize;
            let batch: Vec<_> = (0..count).into_par_iter().map(|offset| self.net(first + offset as u64)).collect();
            consume(&batch)?;
            control.advance(count as u64);
        }
        Ok(())
    }
}
