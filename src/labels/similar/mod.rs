//! Groups similar labels without comparing all pairs. `docs/reference/labels.md` gives the rules.
//!
//! A label is cut into `pieces`, which become `tokens` and then a few `reading`s. Each reading has
//! keys that similar labels share. In the `index` a key only proposes a leader, and `compare` decides.

mod compare;
mod endings;
mod index;
mod lexicon;
mod pairing;
mod pieces;
mod reading;
mod slips;
mod tokens;
mod vocabulary;

use index::LeaderIndex;
use reading::LabelReadings;
use vocabulary::VocabularyBuilder;

use crate::{Control, Result};

/// The position of each label's leader.
///
/// Labels take their turns in order. Each joins the closest earlier leader that it is similar to, or
/// else leads a group. Those from `guests` on may join a group, but no label joins them.
pub(super) fn leaders(labels: &[&str], guests: usize, control: &Control) -> Result<Vec<usize>> {
    let mut vocabulary = VocabularyBuilder::default();
    let read = |label: &&str| control.check().map(|()| LabelReadings::new(label, &mut vocabulary));
    let readings: Vec<_> = labels.iter().map(read).collect::<Result<_>>()?;
    let vocabulary = vocabulary.finish();

    let mut index = LeaderIndex::new(&vocabulary);
    let mut take_turn = |(position, label): (usize, &LabelReadings)| {
        control.check()?;
        let compared = |leader: usize| Some((compare::difference(&readings[leader], label, &vocabulary)?, leader));
        let closest = index.candidates(label).into_iter().filter_map(compared).min();
        if closest.is_none() && position < guests {
            index.insert(label, position);
        }
        Ok(closest.map_or(position, |(_, leader)| leader))
    };
    readings.iter().enumerate().map(&mut take_turn).collect()
}
