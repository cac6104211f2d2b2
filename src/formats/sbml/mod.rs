//! SBML's core, in levels 2 and 3: a species is a place, and a reaction a transition.

mod species;
mod stoichiometry;

use bumpalo::Bump;

use self::species::SpeciesList;
use self::stoichiometry::{Assigned, Stoichiometry, Sum};
use super::builder::{Builder, check_arcs};
use super::caveat::Caveat;
use super::fault::{At, Fault, Parsed, Quoted};
use super::outcome::{NoNet, PassageOutcome};
use super::passage::Passage;
use super::xml::{NamespaceCursor, Tag};
use crate::net::label_options::SbmlLabels;
use crate::net::{ArcKind, Net, TransitionId};

/// The packages that hold species and reactions of their own.
const PACKAGES: [&str; 2] = ["comp", "qual"];

/// A reactant, product or modifier. Its species may be declared later, and so may a rule for its stoichiometry.
struct SpeciesReference<'a> {
    reaction: TransitionId,
    species: &'a str,
    kind: ArcKind,
    stoichiometry: Stoichiometry<'a>,
    offset: usize,
}

impl SpeciesReference<'_> {
    /// Equal for the references that make one arc.
    fn arc(&self) -> (TransitionId, ArcKind, &str) {
        (self.reaction, self.kind, self.species)
    }
}

struct ModelReader<'a> {
    xml: NamespaceCursor<'a>,
    labels: SbmlLabels,
    builder: Builder<'a>,
    species: SpeciesList<'a>,
    references: Vec<SpeciesReference<'a>>,
    assigned: Assigned<'a>,
}

pub(super) fn read(passage: Passage, labels: SbmlLabels, outcome: &mut PassageOutcome) -> Result<Net, NoNet> {
    let arena = Bump::new();
    let (xml, root) = NamespaceCursor::open(passage, "sbml", &arena)?;
    check_level(&xml, root)?;
    let (species, references, assigned) = Default::default();
    let mut reader = ModelReader { xml, labels, builder: Builder::new(passage.control), species, references, assigned };
    reader.each("model", |reader, _| reader.model())?;
    reader.xml.close()?;
    reader.species.add_places(labels, &mut reader.builder, outcome)?;
    reader.add_arcs(outcome)?;

    let ModelReader { xml, builder, .. } = reader;
    let mut lack = "the SBML model has no reaction".to_owned();
    for package in PACKAGES {
        let is_its =
            |namespace: &str| namespace.contains("sbml.org/") && namespace.split('/').any(|part| part == package);
        if let Some(offset) = xml.first_passed(is_its) {
            outcome.note(Caveat::SbmlPackage(package), || Fault::new(offset, "only the core is read"));
            lack = format!("the SBML model has no reaction in its core, and the package `{package}` is not read");
        }
    }
    let net = builder.finish(passage.file).at(root.offset)?;
    if net.transitions.is_empty() {
        return Err(NoNet::PassedOver(Caveat::NoTransition, Fault::new(root.offset, lack)));
    }
    Ok(net)
}

fn check_level<'a>(xml: &NamespaceCursor<'a>, root: Tag<'a>) -> Parsed<()> {
    let [level] = xml.attributes(root, ["level"])?;
    let by_namespace = || xml.root_namespace().split('/').find_map(|part| part.strip_prefix("level"));
    match level.or_else(by_namespace) {
        None | Some("2" | "3") => Ok(()),
        Some("1") => Err(Fault::new(root.offset, "SBML level 1 is not read: convert the model to level 2 or 3")),
        Some(other) => Err(Fault::new(root.offset, format!("unknown SBML level {}: expected 2 or 3", Quoted(other)))),
    }
}

impl<'a> ModelReader<'a> {
    /// Has `read` read each child that is called `name` to its end, and passes the others.
    fn each(&mut self, name: &str, mut read: impl FnMut(&mut Self, Tag<'a>) -> Parsed<()>) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            if tag.name == name { read(self, tag)? } else { self.xml.skip()? }
        }
        Ok(())
    }

    fn model(&mut self) -> Parsed<()> {
        while let Some(list) = self.xml.child()? {
            match list.name {
                "listOfCompartments" => {
                    self.each("compartment", |reader, tag| reader.species.read_compartment(&mut reader.xml, tag))?
                }
                "listOfSpecies" => {
                    self.each("species", |reader, tag| reader.species.read_species(&mut reader.xml, tag))?
                }
                "listOfReactions" => self.each("reaction", Self::reaction)?,
                "listOfRules" | "listOfInitialAssignments" | "listOfEvents" => self.assigned.read(&mut self.xml)?,
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn reaction(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let [id, name] = self.xml.attributes(tag, ["id", "name"])?;
        let id = tag.required(id, "id")?;
        let reaction = self.builder.add_transition(id, self.labels.choose(id, name)).at(tag.offset)?;
        while let Some(list) = self.xml.child()? {
            match list.name {
                "listOfReactants" => self.references(reaction, ArcKind::Input)?,
                "listOfProducts" => self.references(reaction, ArcKind::Output)?,
                "listOfModifiers" => self.references(reaction, ArcKind::Read)?,
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn references(&mut self, reaction: TransitionId, kind: ArcKind) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            if !matches!(tag.name, "speciesReference" | "modifierSpeciesReference") {
                self.xml.skip()?;
                continue;
            }
            check_arcs(self.references.len()).at(tag.offset)?;
            let [species] = self.xml.attributes(tag, ["species"])?;
            let species = tag.required(species, "species")?;
            let stoichiometry = Stoichiometry::read(&mut self.xml, tag)?;
            self.references.push(SpeciesReference { reaction, species, kind, stoichiometry, offset: tag.offset });
        }
        Ok(())
    }

    /// Adds one arc for each species on each side of each reaction.
    fn add_arcs(&mut self, outcome: &mut PassageOutcome) -> Parsed<()> {
        self.references.sort_by(|a, b| a.arc().cmp(&b.arc()));
        for repeats in self.references.chunk_by(|a, b| a.arc() == b.arc()) {
            let SpeciesReference { reaction, species, kind, offset, .. } = repeats[0];
            let unknown = |_| format!("a reaction names the unknown species {}", Quoted(species));
            let place = self.builder.place(species).map_err(unknown).at(offset)?;
            let weight = match kind {
                ArcKind::Read => 1,
                _ => match Sum::of(repeats.iter().map(|one| &one.stoichiometry), &self.assigned).at(offset)? {
                    Sum::Weight(weight) => weight,
                    Sum::Other(what) => {
                        let case = || Fault::new(offset, format!("for {} it is {what}", Quoted(species)));
                        outcome.note(Caveat::Stoichiometry, case);
                        1
                    }
                },
            };
            self.builder.add_arc(reaction, place, kind, weight).at(offset)?;
        }
        Ok(())
    }
}
