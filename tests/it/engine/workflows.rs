//! Seeded near copies of block-structured workflow nets, full of silent transitions that look alike.

use pspan::net::{ArcKind, Net, PlaceId};

use super::nets::{Dice, place, transition};

#[derive(Clone)]
enum Block {
    Step(&'static str),
    Sequence(Vec<Block>),
    Choice(Vec<Block>),
    /// Between a silent split and a silent join.
    Parallel(Vec<Block>),
    /// With a silent step back.
    Loop(Box<Block>),
}

impl Block {
    fn step(dice: &mut Dice) -> Self {
        Self::Step(dice.pick(&["", "", "", "a", "a", "b", "c", "d"]))
    }

    /// Of about `size` transitions.
    fn draw(dice: &mut Dice, size: usize) -> Self {
        let parts = |dice: &mut Dice, size: usize| {
            let count = dice.pick(&[2, 2, 3]).min(size);
            let first = Self::draw(dice, size / count);
            let mut next = |_| if dice.below(2) == 0 { first.clone() } else { Self::draw(dice, size / count) };
            (1..count).map(&mut next).chain([first.clone()]).collect()
        };
        match (size, dice.below(6)) {
            (..=1, _) => Self::step(dice),
            (4.., 0 | 1) => Self::Parallel(parts(dice, size - 2)),
            (_, 2) => Self::Loop(Self::draw(dice, size - 1).into()),
            (_, 3) => Self::Choice(parts(dice, size)),
            _ => Self::Sequence(parts(dice, size)),
        }
    }

    /// Renames, adds or removes one step.
    fn edit(&mut self, dice: &mut Dice) {
        match self {
            Self::Step(_) => {
                let both = vec![self.clone(), Self::step(dice)];
                let edits = [Self::Step("z"), Self::step(dice), Self::Sequence(both.clone()), Self::Choice(both)];
                *self = dice.pick(&edits);
            }
            Self::Loop(body) => body.edit(dice),
            Self::Sequence(parts) | Self::Choice(parts) | Self::Parallel(parts) => {
                let at = dice.below(parts.len());
                if parts.len() > 1 && dice.below(6) == 0 { drop(parts.remove(at)) } else { parts[at].edit(dice) }
            }
        }
    }

    fn build(&self, net: &mut Net, from: PlaceId, to: PlaceId) {
        match self {
            Self::Step(label) => step(net, label, &[from], &[to]),
            Self::Choice(parts) => parts.iter().for_each(|part| part.build(net, from, to)),
            Self::Loop(body) => {
                body.build(net, from, to);
                step(net, "", &[to], &[from]);
            }
            Self::Sequence(parts) => {
                let between: Vec<_> = (1..parts.len()).map(|_| place(net, "", None)).collect();
                let stops = [&[from][..], &between, &[to]].concat();
                parts.iter().zip(stops.windows(2)).for_each(|(part, ends)| part.build(net, ends[0], ends[1]));
            }
            Self::Parallel(parts) => {
                let (starts, ends): (Vec<_>, Vec<_>) =
                    parts.iter().map(|_| (place(net, "", None), place(net, "", None))).unzip();
                step(net, "", &[from], &starts);
                step(net, "", &ends, &[to]);
                (0..parts.len()).for_each(|at| parts[at].build(net, starts[at], ends[at]));
            }
        }
    }
}

fn step(net: &mut Net, label: &str, inputs: &[PlaceId], outputs: &[PlaceId]) {
    let step = transition(net, label);
    inputs.iter().for_each(|&input| net.add_arc(step, input, ArcKind::Input, 1));
    outputs.iter().for_each(|&output| net.add_arc(step, output, ArcKind::Output, 1));
}

/// What every copy has besides its blocks.
#[derive(Clone, Copy)]
pub enum Ballast {
    None,
    /// Seventy distinct steps in a row after the blocks.
    Chain,
    /// Seventy distinct pairs of steps, apart from the blocks and from each other.
    Pairs,
}

/// Two to five copies of one net of about `size` transitions, each edited a little and shuffled.
pub fn near_copies(dice: &mut Dice, size: usize, ballast: Ballast) -> Vec<Net> {
    let (original, count) = (Block::draw(dice, size), 2 + dice.below(4));
    let copy = |index| {
        let (mut block, mut net) = (original.clone(), Net::new(format!("n{index}")));
        (0..dice.below(3)).for_each(|_| block.edit(dice));
        let (from, mut to) = (place(&mut net, "", None), place(&mut net, "", None));
        block.build(&mut net, from, to);
        if dice.below(4) == 0 {
            dice.mutate(&mut net);
        }
        for label in (0..70).map(|number| format!("u{number}")) {
            match ballast {
                Ballast::None => break,
                Ballast::Chain => {
                    let from = std::mem::replace(&mut to, place(&mut net, "", None));
                    step(&mut net, &label, &[from], &[to]);
                }
                Ballast::Pairs => {
                    let between = [place(&mut net, "", None)];
                    step(&mut net, &label, &[], &between);
                    step(&mut net, &label, &between, &[]);
                }
            }
        }
        dice.shuffled(&net)
    };
    (0..count).map(copy).collect()
}
