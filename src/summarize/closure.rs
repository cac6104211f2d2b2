//! The heaviest set of items that holds, with each item, all that it requires: a minimum cut.

#[derive(Clone, Copy)]
struct Requirement {
    by: usize,
    of: usize,
    flow: i64,
}

#[derive(Default)]
pub(super) struct ClosureProblem {
    weights: Vec<i64>,
    requirements: Vec<Requirement>,
}

impl ClosureProblem {
    /// Returns the item's position.
    pub fn add(&mut self, weight: i64) -> usize {
        self.weights.push(weight);
        self.weights.len() - 1
    }

    pub fn add_weight(&mut self, item: usize, weight: i64) {
        self.weights[item] += weight;
    }

    pub fn require(&mut self, by: usize, of: usize) {
        self.requirements.push(Requirement { by, of, flow: 0 });
    }

    /// Whether each item is in the smallest of the heaviest sets.
    ///
    /// Weight flows from each item to the negative ones that it leads to. What some weight is left for is in the set.
    pub fn solve(self) -> Vec<bool> {
        let Self { mut weights, mut requirements } = self;
        let mut incident = vec![Vec::new(); weights.len()];
        for (at, requirement) in requirements.iter().enumerate() {
            incident[requirement.by].push(at);
            incident[requirement.of].push(at);
        }
        // For each item, the last search that met it, and by which requirement.
        let mut met = vec![(0, 0); weights.len()];
        let (mut is_in, mut queue, mut search) = (vec![false; weights.len()], Vec::new(), 0);
        for start in 0..weights.len() {
            while weights[start] > 0 && !is_in[start] {
                search += 1;
                queue.clear();
                queue.push(start);
                met[start].0 = search;
                let mut done = 0;
                while let Some(&item) = queue.get(done).filter(|&&item| weights[item] >= 0) {
                    for &at in &incident[item] {
                        let Requirement { by, of, flow } = requirements[at];
                        let next = by + of - item;
                        if (by == item || flow > 0) && met[next].0 != search && !is_in[next] {
                            met[next] = (search, at);
                            queue.push(next);
                        }
                    }
                    done += 1;
                }
                let Some(&end) = queue.get(done) else {
                    queue.iter().for_each(|&item| is_in[item] = true);
                    break;
                };
                let (mut path, mut item, mut amount) = (Vec::new(), end, weights[start].min(-weights[end]));
                while item != start {
                    let Requirement { by, of, flow } = requirements[met[item].1];
                    amount = if of == item { amount } else { amount.min(flow) };
                    path.push((met[item].1, if of == item { 1 } else { -1 }));
                    item = by + of - item;
                }
                path.into_iter().for_each(|(at, direction)| requirements[at].flow += direction * amount);
                weights[start] -= amount;
                weights[end] += amount;
            }
        }
        is_in
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summarize::shape::mix;

    #[test]
    fn the_set_is_closed_and_as_heavy_as_any() {
        for seed in 0..300 {
            let random = |index: u64, below: u64| (mix(seed, index) % below) as usize;
            let weights: Vec<_> = (0..8).map(|item| random(item, 11) as i64 - 5).collect();
            let needs: Vec<_> = (1..10).map(|at| (random(10 * at, 8), random(10 * at + 1, 8))).collect();
            let weigh = |set: usize| {
                let is_closed = needs.iter().all(|&(by, of)| set >> by & 1 <= set >> of & 1);
                is_closed.then(|| (0..8).map(|item| (set >> item & 1) as i64 * weights[item]).sum::<i64>())
            };
            let mut problem = ClosureProblem::default();
            weights.iter().for_each(|&weight| _ = problem.add(weight));
            needs.iter().for_each(|&(by, of)| problem.require(by, of));
            let found = problem.solve().iter().rev().fold(0, |set, &is_in| set << 1 | usize::from(is_in));
            assert_eq!(weigh(found), (0..256).filter_map(weigh).max());
        }
    }
}
