//! Counting the patterns of the commonest types, where growth takes all others.
//!
//! Silent transitions lie in nearly every net, many times over. Their patterns are few, but have more embeddings
//! than all the rest. A pattern grows from its first type, so with those types last, growth only has to skip their roots.

use rayon::prelude::*;

use super::Engine;
use super::method::Purpose;
use super::rounds::Counted;
use super::screen::Screen;
use crate::code::{Alphabet, TypeId};
use crate::growth::Found;
use crate::mine::results::listing::Ranking;
use crate::{Fallback, Result};

/// All frequent patterns that have only the types of a tree.
pub(super) struct Commonest(Counted);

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
        let counted = alone.count(min_support, Purpose::Commonest)?;
        self.control.release_freed_memory();
        Ok(counted.inspect(|_| self.control.fall_back(Fallback::CommonestAreCounted)).map(Commonest))
    }
}

impl Commonest {
    /// How many types growth has to begin with, once the counted ones are last.
    pub fn roots(&self, alphabet: &Alphabet) -> usize {
        let counted = self.0.tree.alphabet.ids();
        alphabet.types().iter().filter(|ty| !counted.contains_key(ty)).count()
    }

    pub fn put_last(&self, alphabet: Alphabet) -> Alphabet {
        let counted = self.0.tree.alphabet.ids();
        let mut types = alphabet.into_types();
        types.sort_by_key(|ty| counted.contains_key(ty));
        Alphabet::new(types)
    }

    /// Shows `take` each pattern as growth would have: over `alphabet`, and with its nets listed by `ranking`.
    pub fn pass_on(
        &self,
        engine: &Engine<'_>,
        min_support: u64,
        alphabet: &Alphabet,
        ranking: Ranking<'_>,
        take: impl Fn(&dyn Found) -> Result<()> + Sync,
    ) -> Result<()> {
        let own_alphabet = &self.0.tree.alphabet;
        let ids = alphabet.ids();
        let translate = |ty: TypeId| ids[&own_alphabet.types()[ty.index()]];
        let mut patterns = self.0.frequent(min_support)?;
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
