//! Tells the stoichiometries that are weights from those that are fractional, negative or computed.

use std::borrow::Cow;

use foldhash::HashSet;

use crate::formats::fault::{Parsed, Quoted};
use crate::formats::limits;
use crate::formats::xml::{NamespaceCursor, Tag, XmlCursor};

/// What a species reference says of its amount.
#[derive(Default)]
pub(super) struct Stoichiometry<'a> {
    value: Option<Cow<'a, str>>,
    /// The name by which a rule, an assignment or an event may set it.
    id: Option<Cow<'a, str>>,
    may_vary: bool,
    has_math: bool,
}

impl<'a> Stoichiometry<'a> {
    /// Reads the species reference of `tag` to its end.
    pub fn read(xml: &mut NamespaceCursor<'a>, tag: Tag<'a>) -> Parsed<Self> {
        let [value, id, constant] = xml.attributes(tag, ["stoichiometry", "id", "constant"])?;
        let mut has_math = false;
        while let Some(child) = xml.child()? {
            has_math |= child.name == "stoichiometryMath";
            xml.skip()?;
        }
        Ok(Self { value, id, may_vary: matches!(constant.as_deref(), Some("false" | "0")), has_math })
    }

    /// The weight, or else a word for what the stoichiometry is. Fails if it is no number, or too large.
    pub fn weight(&self, assigned: &Assigned) -> Result<Result<u64, String>, String> {
        let is_set = |id| assigned.directly.contains(id) || self.may_vary && assigned.by_equation.contains(id);
        if self.has_math || self.id.as_deref().is_some_and(is_set) {
            return Ok(Err("computed".into()));
        }
        let Some(text) = self.value.as_deref() else { return Ok(Ok(1)) };
        let number: f64 = text.parse().map_err(|_| format!("the stoichiometry {} is not a number", Quoted(text)))?;
        if number < 0.0 || number.fract() != 0.0 {
            return Ok(Err(Quoted(text).to_string()));
        }
        if number > limits::AMOUNT as f64 {
            return Err(format!("the stoichiometry {} is above the limit of {}", Quoted(text), limits::AMOUNT));
        }
        Ok(Ok(number as u64))
    }
}

/// The ids that the model computes values for.
#[derive(Default)]
pub(super) struct Assigned<'a> {
    directly: HashSet<Cow<'a, str>>,
    /// Those in an algebraic rule, which determines the ones that are not constant.
    by_equation: HashSet<String>,
}

impl<'a> Assigned<'a> {
    /// Reads the rest of a list of rules, initial assignments or events.
    pub fn read(&mut self, xml: &mut NamespaceCursor<'a>) -> Parsed<()> {
        while let Some(tag) = xml.child()? {
            match tag.name {
                "event" | "listOfEventAssignments" => self.read(xml)?,
                "algebraicRule" => self.read_equation(xml.in_any_namespace())?,
                "assignmentRule" | "rateRule" | "eventAssignment" | "initialAssignment" => {
                    self.directly.extend(xml.attributes(tag, ["variable", "symbol"])?.into_iter().flatten());
                    xml.skip()?;
                }
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    fn read_equation(&mut self, xml: &mut XmlCursor) -> Parsed<()> {
        while let Some(tag) = xml.child()? {
            match tag.name {
                "ci" => drop(self.by_equation.insert(xml.text()?.0.trim().to_owned())),
                "notes" | "annotation" => xml.skip()?,
                _ => self.read_equation(xml)?,
            }
        }
        Ok(())
    }
}
