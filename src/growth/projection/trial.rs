//! Judging from the start of a projection whether the rest will pay.

use super::forecast::is_forced;
use crate::growth::embedding::parent::Child;
use crate::growth::projection::merged::Projection;
use crate::growth::run::{Growth, Selection};

/// With so few embeddings and so many descendants, a sink may take over even if nothing merges.
const FEW_EMBEDDINGS: usize = 1 << 12;
const MANY_DESCENDANTS: f32 = 1000.0;

/// How well a projection has merged so far.
#[derive(Default)]
pub(crate) struct Trial {
    seen: usize,
    /// Those that only mirror another. Extension passes over them too, so dropping them gains nothing.
    pub mirrored: usize,
    /// In the residuals of all embeddings seen.
    pub transitions: usize,
    /// The last three, each with the embeddings seen, those left, and the bytes of residuals.
    readings: [[usize; 3]; 3],
}

impl Trial {
    /// Counts an embedding, and says whether it is time for a verdict.
    #[inline]
    pub fn advance(&mut self, child: &Child, projection: &Projection) -> bool {
        self.seen += 1;
        self.seen.is_power_of_two() && {
            self.take_reading(projection);
            self.seen >= child.tuning().fewest_in_trial.max(child.embedding_count() / 64)
        }
    }

    pub fn take_reading(&mut self, projection: &Projection) {
        self.readings.rotate_left(1);
        self.readings[2] = [self.seen, projection.embedding_count(), projection.residual_bytes()];
    }

    pub fn pays(&self, child: &Child, growth: &Growth<'_>) -> bool {
        let descendants = child.forecast.descendants;
        let tuning = child.tuning();
        let all = child.embedding_count() as f32;
        let seen = self.seen as f32;
        let [earlier, _, now] = self.readings.map(|reading| reading.map(|count| count.max(1) as f32));
        // What is distinct grows about as a power of what is seen, and that power slowly falls.
        let [left, bytes] = [1, 2].map(|which| {
            let power = (now[which] / earlier[which]).ln() / (now[0] / earlier[0]).ln();
            now[which] * (all / seen).powf(0.9 * power.min(1.0))
        });
        let cost =
            tuning.cutting_cost * (1.0 + self.transitions as f32 / seen) * (all - seen) + tuning.building_cost * bytes;
        let may_be_taken_over = growth.selection != Selection::All
            && descendants > MANY_DESCENDANTS
            && child.embedding_count() < FEW_EMBEDDINGS;
        let extended = all * (1.0 - self.mirrored as f32 / seen);
        descendants * (extended - left) > cost && left < tuning.most_left * extended
            || may_be_taken_over
            || is_forced(child)
    }
}
