//! A net without its ids and labels, which is all that decides its classes.

use super::{ArcKind, Net, Traits};

/// A transition and a place that arcs join.
#[derive(Clone, Copy)]
pub(crate) struct Incidence {
    pub transition: u32,
    pub place: u32,
    traits: Traits,
}

/// The numbers of normal arcs into and out of a node.
#[derive(Clone, Copy, Default)]
struct Degree {
    inputs: u32,
    outputs: u32,
}

/// One value can describe many nets in turn, and then allocates only for the largest.
#[derive(Default)]
pub(crate) struct Structure {
    /// By transition, and each pair once.
    pub incidences: Vec<Incidence>,
    /// Of all roles together.
    pub traits: Traits,
    /// The greatest of any place that has one.
    pub capacity: Option<u64>,
    places: Vec<Degree>,
    transitions: Vec<Degree>,
}

impl Structure {
    pub fn of(net: &Net) -> Self {
        let mut structure = Self::default();
        let roles = net.roles().into_iter().map(|(transition, place, role)| (transition.0, place.0, Traits::of(role)));
        structure.describe(net.places.iter().map(|place| place.capacity), net.transitions.len(), roles);
        structure
    }

    /// Turns to the net that has a place for each of `capacities`. Each role follows its transition and its place.
    #[inline]
    pub fn describe(
        &mut self,
        capacities: impl ExactSizeIterator<Item = Option<u64>>,
        transition_count: usize,
        roles: impl Iterator<Item = (u32, u32, Traits)>,
    ) {
        self.places.clear();
        self.places.resize(capacities.len(), Degree::default());
        self.transitions.clear();
        self.transitions.resize(transition_count, Degree::default());
        self.capacity = capacities.flatten().max();
        self.incidences.clear();
        self.incidences.extend(roles.map(|(transition, place, traits)| Incidence { transition, place, traits }));
        let mut all_traits = Traits::default();
        for &Incidence { transition, place, traits } in &self.incidences {
            let input = u32::from(traits.has(ArcKind::Input));
            let output = u32::from(traits.has(ArcKind::Output));
            let transition = &mut self.transitions[transition as usize];
            transition.inputs += input;
            transition.outputs += output;
            let place = &mut self.places[place as usize];
            place.inputs += output;
            place.outputs += input;
            all_traits |= traits;
        }
        self.traits = all_traits;
    }

    pub fn place_count(&self) -> usize {
        self.places.len()
    }

    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    pub fn arc_count(&self) -> usize {
        if !self.traits.has(Traits::SEVERAL_ARCS) {
            return self.incidences.len();
        }
        self.incidences.iter().map(|one| one.traits.arc_count() as usize).sum()
    }

    /// Whether each transition has one normal arc in and one out.
    pub(super) fn has_simple_transitions(&self) -> bool {
        self.transitions.iter().all(|degree| degree.inputs == 1 && degree.outputs == 1)
    }

    /// Whether no place has two normal arcs in, or two out.
    pub(super) fn has_simple_places(&self) -> bool {
        self.places.iter().all(|degree| degree.inputs <= 1 && degree.outputs <= 1)
    }

    pub(super) fn has_free_choices(&self) -> bool {
        !self.incidences.iter().any(|one| self.restricts_choice(one))
    }

    /// Whether it is a shared input of a transition that has others. The parts are too random to branch on.
    #[inline]
    fn restricts_choice(&self, one: &Incidence) -> bool {
        let is_shared = self.places[one.place as usize].outputs > 1;
        one.traits.has(ArcKind::Input) & is_shared & (self.transitions[one.transition as usize].inputs > 1)
    }

    /// Removes transitions whose predecessors are all gone. Those on a cycle stay.
    pub(super) fn t_graph_is_acyclic(&self) -> bool {
        let mut consumers = vec![None; self.places.len()];
        let mut waiting = vec![0; self.transitions.len()];
        for input in self.incidences.iter().filter(|one| one.traits.has(ArcKind::Input)) {
            consumers[input.place as usize] = Some(input.transition as usize);
            waiting[input.transition as usize] += self.places[input.place as usize].inputs;
        }
        let mut ready: Vec<_> = (0..waiting.len()).filter(|&transition| waiting[transition] == 0).collect();
        while let Some(transition) = ready.pop() {
            let first = self.incidences.partition_point(|one| (one.transition as usize) < transition);
            let own = self.incidences[first..].iter().take_while(|one| one.transition as usize == transition);
            let outputs = own.filter(|one| one.traits.has(ArcKind::Output));
            for next in outputs.filter_map(|output| consumers[output.place as usize]) {
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    ready.push(next);
                }
            }
        }
        waiting.iter().all(|&count| count == 0)
    }
}
