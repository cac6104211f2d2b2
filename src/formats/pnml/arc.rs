//! Arcs: their ends, kinds and weights.

use super::PnmlReader;
use super::annotation::Annotation;
use super::snakes::BlackTokens;
use super::written::{WrittenArc, WrittenNet};
use crate::formats::fault::{At, Fault, Parsed, Quoted};
use crate::formats::values::{self, SpecialKind, coloured};
use crate::formats::xml::Tag;

/// An arc's kind, which may be stated in several places.
#[derive(Default)]
struct StatedKind {
    special: SpecialKind,
    /// Yasper's `biflow` and Renew's `both` stand for a normal arc each way.
    both_ways: bool,
}

impl StatedKind {
    fn state(&mut self, name: &str) -> Result<(), String> {
        if matches!(name.trim().to_ascii_lowercase().as_str(), "biflow" | "both" | "double") {
            self.both_ways = true;
        } else if let Some(kind) = values::arc_kind(name)?
            && self.special.replace(kind).is_some_and(|earlier| earlier != kind)
        {
            return Err("an arc is given two kinds".into());
        }
        Ok(())
    }
}

impl<'a> PnmlReader<'a> {
    pub(super) fn arc(&mut self, tag: Tag<'a>, written: &mut WrittenNet<'a>) -> Parsed<()> {
        let offset = tag.offset;
        let [source, target, via, stated_kind, stated_weight] =
            self.xml.attributes(tag, ["source", "target", "transition", "type", "weight"])?;
        let (source, target) = (tag.required(source, "source")?, tag.required(target, "target")?);

        let mut kind = StatedKind::default();
        if let Some(name) = tag.name.strip_suffix("Arc").filter(|&name| name != "input" && name != "output") {
            kind.state(name).at(offset)?;
        }
        stated_kind.map_or(Ok(()), |name| kind.state(name)).at(offset)?;
        let mut weight = stated_weight
            .map(|text| values::weight(self.constants.get(text).unwrap_or(&text)))
            .transpose()
            .at(offset)?;

        while let Some(child) = self.xml.child()? {
            match child.name {
                "type" | "arctype" | "arcType" => {
                    let Annotation { text, term, .. } = self.xml.annotation(child)?;
                    kind.state(term.unwrap_or(text)).at(child.offset)?;
                }
                "inscription" if weight.is_none() => weight = self.inscription(child, &mut kind, written)?,
                "hlinscription" => {
                    // TAPAAL repeats a plain weight as so many black tokens.
                    let text = self.xml.annotation(child)?.text;
                    if weight.is_none() || !text.trim().strip_suffix("'dot").is_some_and(values::is_number) {
                        return Err(Fault::new(child.offset, coloured("an arc has an `hlinscription`")));
                    }
                }
                _ => self.xml.skip()?,
            }
        }

        let arc = WrittenArc { source, target, special: kind.special, weight: weight.unwrap_or(1), offset };
        match via.filter(|_| tag.name == "transportArc") {
            Some(transition) => {
                written.add_arc(WrittenArc { target: transition, ..arc })?;
                written.add_arc(WrittenArc { source: transition, ..arc })
            }
            None if kind.both_ways => {
                written.add_arc(WrittenArc { source: target, target: source, ..arc })?;
                written.add_arc(arc)
            }
            None => written.add_arc(arc),
        }
    }

    /// The weight that an inscription gives, if it gives one.
    fn inscription(
        &mut self,
        tag: Tag<'a>,
        kind: &mut StatedKind,
        written: &mut WrittenNet<'a>,
    ) -> Parsed<Option<u64>> {
        let Annotation { text, term, black_tokens } = self.xml.annotation(tag)?;
        if let Some(BlackTokens { count, kind: name }) = black_tokens {
            return kind.state(name).map(|()| Some(count)).at(tag.offset);
        }
        let text = text.trim();
        if let Some(term) = term {
            return Err(Fault::new(
                tag.offset,
                coloured(&format!("an inscription holds the element {}", Quoted(term))),
            ));
        }
        if text.is_empty() || is_time_interval(text) {
            return Ok(None);
        }
        if text.contains('.') && text.parse().is_ok_and(|number: f64| number > 0.0 && number < 1.0) {
            self.probability.get_or_insert(tag.offset);
            return Ok(None);
        }
        // Renew writes a black token as `[]`.
        if text.split(';').all(|token| token.trim() == "[]") {
            return Ok(Some(text.split(';').count() as u64));
        }
        let has_classes = text.contains(',') && text.starts_with(char::is_alphabetic);
        if has_classes { weight_of_one_class(text, &mut written.token_class) } else { values::weight(text) }
            .map(Some)
            .at(tag.offset)
    }
}

/// Early TAPAAL writes `[0,inf)` where others write the weight.
fn is_time_interval(text: &str) -> bool {
    let bounds = text.strip_prefix(['[', '(']).and_then(|text| text.split_once([']', ')'])?.0.split_once(','));
    bounds.is_some_and(|(from, to)| values::is_number(from) && (values::is_number(to.trim()) || to.trim() == "inf"))
}

/// PIPE writes `Default,3,Red,0`. A net is plain as long as all its arcs carry one class of token.
fn weight_of_one_class(text: &str, net_class: &mut Option<String>) -> Result<u64, String> {
    let mut fields = text.split(',').map(str::trim);
    let mut weight = "0";
    while let Some(class) = fields.next() {
        let count = fields.next().unwrap_or(class);
        if count != "0" {
            if values::is_number(count) && net_class.get_or_insert_with(|| class.to_owned()) != class {
                return Err(coloured(&format!("its arcs carry several classes of token, such as {}", Quoted(class))));
            }
            values::weight(count)?;
            weight = count;
        }
    }
    values::weight(weight)
}
