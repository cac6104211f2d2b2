//! What a report holds about one net, pattern or fragment.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::net::{Net, Text};
use crate::output::escape::visible;
use crate::output::reading_order::transitions_along_the_flow;
use crate::output::words::{how_often, share};
use crate::output::{Figures, Item, RunInfo, pnml, svg, to_string};
use crate::pattern::{Occurrence, PatternId};

pub(super) struct Card {
    pub number: u64,
    net: Net,
    figures: Option<(PatternId, Figures)>,
    pub occurrences: Option<Vec<Occurrence>>,
}

impl Card {
    /// Keeps the first `room` occurrences.
    pub fn of(item: Item<'_>, room: usize) -> Self {
        let occurrences = item.occurrences.map(|all| all.iter().take(room).cloned().collect());
        Self { number: item.number, net: item.net.clone(), figures: item.figures, occurrences }
    }

    /// Without its occurrences, which may not be all.
    pub fn item(&self) -> Item<'_> {
        Item { figures: self.figures, ..Item::of_net(&self.net, self.number) }
    }

    pub fn labels(&self) -> impl Iterator<Item = &Text> {
        self.net.transitions.iter().map(|node| &node.label).chain(self.net.places.iter().map(|node| &node.label))
    }

    /// What the scripts sort and filter by. For a fragment, they take its uses as the support.
    pub fn facts(&self, info: &RunInfo) -> Value {
        let mut facts = json!({
            "number": self.number,
            "id": self.figures.map(|(id, _)| id.to_string()),
            "name": self.item().own_name().map(visible),
            "support": self.figures.map(|(_, figures)| figures.frequency()),
            "size": self.net.transitions.len(),
            "labels": self.labels().map(|label| visible(label)).collect::<BTreeSet<_>>(),
        });
        match self.figures {
            Some((_, Figures::Pattern { support })) if info.nets > 0 => {
                facts["share"] = share(support, info.nets).into()
            }
            Some((_, Figures::Fragment { saving, used_in, .. })) => {
                (facts["saving"], facts["usedIn"]) = (saving.into(), used_in.into());
                let item = self.item();
                let steps = transitions_along_the_flow(item.net).into_iter().map(|at| &item.net.transitions[at].label);
                facts["steps"] = steps.filter(|label| !label.is_empty()).take(4).map(|label| visible(label)).collect();
            }
            _ => {}
        }
        facts
    }

    /// What they read only to show it.
    pub fn details(&self) -> Value {
        let element = to_string(|out| pnml::write(Item { number: 1, ..self.item() }, out));
        let row = |found: &Occurrence| {
            let ids: Vec<_> = found.transitions.iter().map(|id| visible(id)).collect();
            json!([visible(&found.name), ids, how_often(found)])
        };
        let nets = self.occurrences.as_ref().map(|occurrences| occurrences.iter().map(row).collect::<Vec<_>>());
        json!({ "svg": svg(&self.net), "pnml": ([pnml::HEADER, &element, pnml::FOOTER].concat()), "nets": nets })
    }
}
