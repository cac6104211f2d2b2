//! PNML in all its dialects.
//!
//! This file walks the containers: modules, nets and pages. `node` and `arc` know where the tools
//! keep labels, weights and kinds. `written` joins what was found into one flat net.

mod annotation;
mod arc;
mod node;
mod snakes;
mod written;

use std::sync::Arc;

use bumpalo::Bump;
use foldhash::{HashMap, HashSet};

use self::written::WrittenNet;
use super::caveat::Caveat;
use super::fault::{At, Fault, Parsed, Quoted};
use super::outcome::PassageOutcome;
use super::passage::Passage;
use super::values::coloured;
use super::xml::{Tag, XmlCursor};
use crate::net::Net;

pub(super) fn read(passage: Passage, outcome: &mut PassageOutcome) {
    let arena = Bump::new();
    let xml = XmlCursor::new(passage.text, passage.control, &arena);
    let (nets, constants) = Default::default();
    let mut reader = PnmlReader { passage, xml, nets, constants, probability: None, other_net: None };
    if let Err(fault) = reader.outside_nets(false).and_then(|()| reader.finish(outcome)) {
        outcome.faults.push(fault);
    }
}

struct PnmlReader<'a> {
    passage: Passage<'a>,
    xml: XmlCursor<'a>,
    /// Each is named by its id until the file is read.
    nets: Vec<Net>,
    /// TAPAAL's named numbers, which may serve as weights.
    constants: HashMap<&'a str, &'a str>,
    /// Where the first inscription lies that is a probability.
    probability: Option<usize>,
    /// Where the first element lies that is called `net` and is no Petri net.
    other_net: Option<usize>,
}

impl<'a> PnmlReader<'a> {
    /// `holds_nets` says that the open element is `pnml`, or a module of it.
    fn outside_nets(&mut self, holds_nets: bool) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            let refuse = |cause: String| Err(Fault::new(tag.offset, cause));
            match tag.name {
                "net" => self.net(tag, holds_nets)?,
                "toolspecific" | "finalmarkings" | "query" => self.xml.skip()?,
                "transition" | "arc" => {
                    return refuse(format!("the element {} lies outside any net", Quoted(tag.name)));
                }
                "constant" | "feature" => {
                    match self.xml.attributes(tag, ["name", "value", "isColored"])? {
                        [_, _, Some("true")] => return refuse(coloured("it says isColored")),
                        [Some(name), Some(value), _] => _ = self.constants.insert(name, value),
                        _ => {}
                    }
                    self.xml.skip()?;
                }
                name => self.outside_nets(name == "pnml" || holds_nets && name == "module")?,
            }
        }
        Ok(())
    }

    fn net(&mut self, tag: Tag<'a>, is_expected: bool) -> Parsed<()> {
        let [id, kind] = self.xml.attributes(tag, ["id", "type"])?;
        if let Some(kind) = kind.filter(|kind| is_high_level(kind)) {
            return Err(Fault::new(tag.offset, coloured(&format!("its type is {}", Quoted(kind)))));
        }
        let mut written = WrittenNet::new();
        self.container(&mut written, 0, None)?;
        let label_options = written.label_options.take();
        let builder = written.assemble(self.passage.control)?;
        let net = builder.finish(id.unwrap_or_default()).at(tag.offset)?;
        // Circuits and references to nets are called `net` too. Without nodes, only its setting makes it a Petri net.
        let is_declared = is_expected || kind.is_some_and(is_petri_net_type);
        if is_declared || !net.places.is_empty() || !net.transitions.is_empty() {
            self.nets.push(Net { label_options, ..net });
        } else {
            self.other_net.get_or_insert(tag.offset);
        }
        Ok(())
    }

    /// Reads the content of a net or of the page with the id `page`.
    fn container(&mut self, written: &mut WrittenNet<'a>, scope: usize, page: Option<&'a str>) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            match tag.name {
                "place" | "transition" => self.node(tag, scope, written)?,
                "referencePlace" | "referenceTransition" => written.add_reference(self.reference(tag)?)?,
                "page" => {
                    let [id] = self.xml.attributes(tag, ["id"])?;
                    self.container(written, scope, id)?;
                }
                "net" => {
                    let scope = written.add_subprocess(page.unwrap_or_default());
                    self.container(written, scope, None)?;
                }
                "toolspecific" => self.tool_block(tag, written)?,
                "graphics" => self.xml.skip()?,
                "instance" => return Err(Fault::new(tag.offset, "instances of modules are not read: flatten the net")),
                name if name == "arc" || name.ends_with("Arc") => self.arc(tag, written)?,
                _ => self.foreign(tag)?,
            }
        }
        Ok(())
    }

    /// Of all that tools say about a net, only the label options of pspan's own results count.
    fn tool_block(&mut self, tag: Tag<'a>, written: &mut WrittenNet<'a>) -> Parsed<()> {
        if !matches!(self.xml.attributes(tag, ["tool"]), Ok([Some("pspan")])) {
            return self.xml.skip();
        }
        while let Some(child) = self.xml.child()? {
            match child.name {
                "labelOptions" => written.label_options = Some(Arc::new(self.xml.text()?.0.parse().at(child.offset)?)),
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }

    /// Passes an element of no meaning here, unless a part of the net would be lost with it.
    fn foreign(&mut self, tag: Tag<'a>) -> Parsed<()> {
        if let [Some(_), Some(_)] = self.xml.attributes(tag, ["source", "target"])? {
            let cause = format!("the element {} joins two nodes, but is no arc of a net or page", Quoted(tag.name));
            return Err(Fault::new(tag.offset, cause));
        }
        while let Some(child) = self.xml.child()? {
            if child.name == "toolspecific" { self.xml.skip()? } else { self.foreign(child)? }
        }
        Ok(())
    }

    fn finish(mut self, outcome: &mut PassageOutcome) -> Parsed<()> {
        let file = self.passage.file;
        match &mut self.nets[..] {
            [] => {
                let Some(offset) = self.other_net else {
                    return Err(Fault::new(0, "no nets found: the XML has no `net` element"));
                };
                let case = Fault::new(offset, "no nets found: this `net` element is not a Petri net of PNML");
                outcome.no_net = Some((Caveat::OtherXml, case));
            }
            [net] => net.name = file.into(),
            nets => {
                // Tools repeat net ids, so positions stand in unless every net has its own.
                let ids: HashSet<_> = nets.iter().map(|net| &net.name).filter(|id| !id.is_empty()).collect();
                let unique = ids.len() == nets.len();
                for (net, position) in nets.iter_mut().zip(1u64..) {
                    net.name = match &*net.name {
                        "" => format!("{file}#{position}"),
                        id if unique => format!("{file}#{id}"),
                        id => format!("{file}#{id}#{position}"),
                    }
                    .into();
                }
            }
        }
        if let Some(offset) = self.probability {
            outcome.note(Caveat::Probability, || Fault::new(offset, "each reads as weight 1"));
        }
        outcome.nets = self.nets;
        Ok(())
    }
}

fn is_petri_net_type(net_type: &str) -> bool {
    let net_type = net_type.to_ascii_lowercase();
    ["pnml", "ptnet", "p/t net"].iter().any(|mark| net_type.contains(mark))
}

fn is_high_level(net_type: &str) -> bool {
    let name = net_type.trim_end_matches('/').rsplit('/').next().unwrap_or_default().to_ascii_lowercase();
    ["symmetric", "highlevel", "high-level", "hlpn", "hlnet", "colored", "coloured"]
        .iter()
        .any(|mark| name.contains(mark))
}
