//! Tells the stoichiometries that are weights from those that are fractional, negative or computed.

use std::borrow::Cow;

use foldhash::HashSet;

use crate::formats::fault::{Parsed, Quoted};
use crate::formats::limits;
use crate::formats::xml::{NamespaceCursor, Tag, XmlCursor};

/// By what share a sum of fractions, such as ten tenths, may miss the whole number that it stands for.
const ROUNDING: f64 = 1e-12;

/// What a species reference says of its amount.
pub(super) struct Stoichiometry<'a> {
    value: Option<&'a str>,
    /// The name by which a rule, an assignment or an event may set it.
    id: Option<&'a str>,
    may_vary: bool,
    math: Option<Math>,
}

/// The content of a `stoichiometryMath`.
#[derive(Clone, Copy)]
enum Math {
    Number(f64),
    Formula,
}

impl<'a> Stoichiometry<'a> {
    /// Reads the species reference of `tag` to its end.
    pub fn read(xml: &mut NamespaceCursor<'a>, tag: Tag<'a>) -> Parsed<Self> {
        let [value, id, constant] = xml.attributes(tag, ["stoichiometry", "id", "constant"])?;
        let mut math = None;
        while let Some(child) = xml.child()? {
            match child.name {
                "stoichiometryMath" => math = Some(Math::read(xml.in_any_namespace())?),
                _ => xml.skip()?,
            }
        }
        Ok(Self { value, id, may_vary: matches!(constant, Some("false" | "0")), math })
    }

    /// `None` if it is computed.
    fn number(&self, assigned: &Assigned) -> Result<Option<f64>, String> {
        let is_set = |id: &str| assigned.directly.contains(id) || self.may_vary && assigned.by_equation.contains(id);
        match (self.math, self.value) {
            _ if self.id.is_some_and(is_set) => Ok(None),
            (Some(Math::Formula), _) => Ok(None),
            (Some(Math::Number(number)), _) => Ok(Some(number)),
            (None, None) => Ok(Some(1.0)),
            (None, Some(text)) => {
                text.parse().map(Some).map_err(|_| format!("the stoichiometry {} is not a number", Quoted(text)))
            }
        }
    }
}

/// What the references to one species on one side of a reaction come to.
pub(super) enum Sum {
    Weight(u64),
    /// What it is in place of a weight.
    Other(String),
}

impl Sum {
    /// Fails if a term is no number, or the sum too large.
    pub fn of<'s>(terms: impl Iterator<Item = &'s Stoichiometry<'s>>, assigned: &Assigned) -> Result<Self, String> {
        let mut sum = Some(0.0);
        for term in terms {
            sum = sum.zip(term.number(assigned)?).map(|(sum, term)| sum + term);
        }
        let Some(sum): Option<f64> = sum else { return Ok(Self::Other("computed".into())) };
        let whole = sum.round();
        if !sum.is_finite() || sum < 0.0 || (sum - whole).abs() > ROUNDING * whole {
            return Ok(Self::Other(format!("{sum:?}")));
        }
        if whole > limits::AMOUNT as f64 {
            return Err(format!("the stoichiometry {whole:e} is above the limit of {}", limits::AMOUNT));
        }
        Ok(Self::Weight(whole as u64))
    }
}

impl Math {
    /// Reads the rest of an element that holds MathML.
    fn read(xml: &mut XmlCursor) -> Parsed<Self> {
        let mut found = None;
        while let Some(tag) = xml.child()? {
            let term = match tag.name {
                "math" | "semantics" => Self::read(xml)?,
                "cn" => Self::read_number(xml, tag)?,
                "notes" | "annotation" | "annotation-xml" => {
                    xml.skip()?;
                    continue;
                }
                _ => xml.skip().map(|()| Self::Formula)?,
            };
            found = Some(if found.is_none() { term } else { Self::Formula });
        }
        Ok(found.unwrap_or(Self::Formula))
    }

    /// A `sep` parts the numerator from the denominator, or the mantissa from the exponent.
    fn read_number<'a>(xml: &mut XmlCursor<'a>, tag: Tag<'a>) -> Parsed<Self> {
        let [kind, base] = xml.attributes(tag, ["type", "base"])?;
        let (mut first, mut second) = (Cow::from(""), None);
        if xml.child_after(&mut first)?.is_some() {
            xml.skip()?;
            second = Some(xml.text()?.0);
        }
        let parse = |text: &str| text.trim().parse::<f64>().ok();
        let number = match (kind, second) {
            _ if base.is_some_and(|base| base != "10") => None,
            (_, None) => parse(&first),
            (Some("rational"), Some(second)) => parse(&first).zip(parse(second)).map(|(above, below)| above / below),
            (Some("e-notation"), Some(second)) => parse(&format!("{}e{}", first.trim(), second.trim())),
            _ => None,
        };
        Ok(number.map_or(Self::Formula, Self::Number))
    }
}

/// The ids that the model computes values for.
#[derive(Default)]
pub(super) struct Assigned<'a> {
    directly: HashSet<&'a str>,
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
