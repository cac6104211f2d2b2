//! Counting the patterns of the commonest types, where growth takes all others.
//!
//! Silent transitions lie in nearly every net, many times over. Their patterns are few, but have more embeddings
//! than all the rest. Counting stores none.

use rayon::prelude::*;

use super::Engine;
use super::method::Purpose;
use super::rounds::Counted;
use super::screen::Screen;
use crate::code::{Alphabet, NodeType, TypeId};
use crate::growth::Found;
use crate::mine::results::listing::Ranking;
use crate::{Fallback, Result};

/// All frequent patterns that have only the types of a tree.
pub(super) struct Commonest {
    counted: Counted,
    min_support: u64,
}

impl Engine<'_> {
    /// None if growth is to take all roots.
    pub(super) fn count_commonest(&self, min_support: u64) -> Result<Option<Commonest>> {
        let tuning = &self.control.tuning().counting;
        let nets = self.scope.len();
        // A search for the top patterns, or for some labels, hardly grows those roots.
        let grows_all = self.top().is_none() && Screen::of(self.options).is_none();
        if !grows_all || nets < tuning.fewest_for_both || min_support as f64 >= nets as f64 * tuning.common_share {
            return Ok(None);
        }
        let alone = Engine { state: None, workers: None, ..*self };
        let Some(counted) = alone.count(min_support, Purpose::Commonest)? else { return Ok(None) };
        self.control.fall_back(Fallback::CommonestAreCounted);
        self.control.release_freed_memory();
        Ok(Some(Commonest { counted, min_support }))
    }
}

impl Commonest {
    pub fn has(&self, ty: &NodeType) -> bool {
        self.counted.tree.alphabet.types().contains(ty)
    }

    /// Shows `take` each pattern as growth would have: over `alphabet`, and with its nets listed by `ranking`.
    pub fn pass_on(
        &self,
        engine: &Engine<'_>,
        alphabet: &Alphabet,
        ranking: Ranking<'_>,
        take: impl Fn(&dyn Found) -> Result<()> + Sync,
    ) -> Result<()> {
        let own_alphabet = &self.counted.tree.alphabet;
        let ids = alphabet.ids();
        let translate = |ty: TypeId| ids[&own_alphabet.types()[ty.index()]];
        let mut patterns = self.counted.frequent(self.min_support)?;
        for wave in engine.waves(&mut patterns) {
            engine.list_holders(wave, own_alphabet, engine.control)?;
            wave.par_iter_mut().try_for_each(|one| {
                one.code.map_types(translate);
                one.nets = ranking.list(&one.nets).into_vec();
                let taken = take(one);
                one.nets = Vec::new();
                taken
            })?;
        }
        Ok(())
    }
}
