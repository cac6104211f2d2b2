//! SBML's core, in levels 2 and 3: a species is a place, and a reaction a transition.

mod stoichiometry;

use std::borrow::Cow;

use self::stoichiometry::{Assigned, Stoichiometry};
use super::builder::{Builder, check_arcs};
use super::fault::{At, Fault, Parsed, Quoted};
use super::outcome::{Caveat, PassageOutcome};
use super::passage::Passage;
use super::xml::{NamespaceCursor, Tag};
use crate::net::{ArcKind, Net, TransitionId};

/// The packages that hold species and reactions of their own.
const PACKAGES: [&str; 2] = ["comp", "qual"];

/// A reactant, product or modifier. Its species may be declared later, and so may a rule for its stoichiometry.
struct SpeciesReference<'a> {
    reaction: TransitionId,
    species: Cow<'a, str>,
    kind: ArcKind,
    stoichiometry: Stoichiometry<'a>,
    offset: usize,
}

struct ModelReader<'a> {
    xml: NamespaceCursor<'a>,
    builder: Builder<'a>,
    references: Vec<SpeciesReference<'a>>,
    assigned: Assigned<'a>,
}

pub(super) fn read(passage: Passage, outcome: &mut PassageOutcome) -> Parsed<Net> {
    let (xml, root) = NamespaceCursor::open(passage, "sbml")?;
    check_level(&xml, root)?;
    let builder = Builder::new(passage.control);
    let mut reader = ModelReader { xml, builder, references: Vec::new(), assigned: Assigned::default() };
    reader.each("model", |reader, _| reader.model())?;
    let ModelReader { mut xml, mut builder, references, assigned } = reader;
    xml.close()?;

    for SpeciesReference { reaction, species, kind, stoichiometry, offset } in references {
        let unknown = |_| format!("a reaction names the unknown species {}", Quoted(&species));
        let place = builder.place(&species).map_err(unknown).at(offset)?;
        let weight = stoichiometry.weight(&assigned).at(offset)?.unwrap_or_else(|what| {
            outcome
                .note(Caveat::Stoichiometry, || Fault::new(offset, format!("for {} it is {what}", Quoted(&species))));
            1
        });
        builder.add_arc(reaction, place, kind, weight).at(offset)?;
    }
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
    if net.transitions.is_empty() { Err(Fault::new(root.offset, lack)) } else { Ok(net) }
}

fn check_level<'a>(xml: &NamespaceCursor<'a>, root: Tag<'a>) -> Parsed<()> {
    let [level] = xml.attributes(root, ["level"])?;
    let by_namespace = || xml.root_namespace().split('/').find_map(|part| part.strip_prefix("level"));
    match level.as_deref().or_else(by_namespace) {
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
                "listOfSpecies" => self.each("species", Self::species)?,
                "listOfReactions" => self.each("reaction", Self::reaction)?,
                "listOfRules" | "listOfInitialAssignments" | "listOfEvents" => self.assigned.read(&mut self.xml)?,
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    fn id_and_label(&self, tag: Tag<'a>) -> Parsed<(Cow<'a, str>, Cow<'a, str>)> {
        let [id, name] = self.xml.attributes(tag, ["id", "name"])?;
        let id = tag.required(id, "id")?;
        Ok((id.clone(), name.unwrap_or(id)))
    }

    fn species(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let (id, label) = self.id_and_label(tag)?;
        self.builder.add_place(&id, &label, None).at(tag.offset)?;
        self.xml.skip()
    }

    fn reaction(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let (id, label) = self.id_and_label(tag)?;
        let reaction = self.builder.add_transition(&id, &label).at(tag.offset)?;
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
            let written = Stoichiometry::read(&mut self.xml, tag)?;
            let stoichiometry = if kind == ArcKind::Read { Stoichiometry::default() } else { written };
            self.references.push(SpeciesReference { reaction, species, kind, stoichiometry, offset: tag.offset });
        }
        Ok(())
    }
}
