//! The species of a model, and what their places are labelled by.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::formats::builder::{Builder, check_nodes};
use crate::formats::caveat::Caveat;
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::outcome::PassageOutcome;
use crate::formats::xml::{NamespaceCursor, Tag};
use crate::net::label_options::SbmlLabels;
use crate::net::tidy;

impl SbmlLabels {
    /// The label of an element, without a compartment.
    pub(super) fn choose<'a>(self, id: &'a str, name: Option<&'a str>) -> &'a str {
        name.filter(|_| self != Self::Ids).unwrap_or(id)
    }
}

#[derive(PartialEq, Eq)]
struct Species<'a> {
    id: &'a str,
    name: Option<&'a str>,
    compartment: Option<&'a str>,
}

/// Species and compartments, which may be declared in either order.
#[derive(Default)]
pub(super) struct SpeciesList<'a> {
    /// Each with its offset.
    species: Vec<(Species<'a>, usize)>,
    positions: HashMap<&'a str, usize>,
    compartment_names: HashMap<&'a str, &'a str>,
}

impl<'a> SpeciesList<'a> {
    pub fn read_species(&mut self, xml: &mut NamespaceCursor<'a>, tag: Tag<'a>) -> Parsed<()> {
        check_nodes(self.species.len()).at(tag.offset)?;
        let [id, name, compartment] = xml.attributes(tag, ["id", "name", "compartment"])?;
        let species = Species { id: tag.required(id, "id")?, name, compartment };
        let position = *self.positions.entry(species.id).or_insert(self.species.len());
        match self.species.get(position) {
            None => self.species.push((species, tag.offset)),
            Some((known, _)) if *known == species => {}
            Some(_) => {
                let cause = format!("two species have the id {}, but not one name and compartment", Quoted(species.id));
                return Err(Fault::new(tag.offset, cause));
            }
        }
        xml.skip()
    }

    pub fn read_compartment(&mut self, xml: &mut NamespaceCursor<'a>, tag: Tag<'a>) -> Parsed<()> {
        if let [Some(id), Some(name)] = xml.attributes(tag, ["id", "name"])? {
            self.compartment_names.entry(id).or_insert(name);
        }
        xml.skip()
    }

    pub fn add_places(&self, labels: SbmlLabels, builder: &mut Builder, outcome: &mut PassageOutcome) -> Parsed<()> {
        for (species, offset) in &self.species {
            builder.add_place(species.id, &self.label(species, labels), None).at(*offset)?;
        }
        if labels == SbmlLabels::Names
            && let Some(case) = self.first_shared_name()
        {
            outcome.note(Caveat::SharedSpeciesLabel, || case);
        }
        Ok(())
    }

    fn label<'s>(&self, species: &'s Species, labels: SbmlLabels) -> Cow<'s, str> {
        let label = labels.choose(species.id, species.name);
        match species.compartment {
            Some(id) if labels == SbmlLabels::Compartments => {
                format!("{label} [{}]", self.compartment_names.get(id).unwrap_or(&id)).into()
            }
            _ => label.into(),
        }
    }

    fn first_shared_name(&self) -> Option<Fault> {
        let mut ids = HashMap::default();
        self.species.iter().find_map(|(species, offset)| {
            let label = tidy(&self.label(species, SbmlLabels::Names));
            let other = ids.insert(label.clone(), species.id)?;
            let cause = format!("{} and {} are both {}", Quoted(other), Quoted(species.id), Quoted(&label));
            Some(Fault::new(*offset, cause))
        })
    }
}
