//! PNML in all its dialects.
//!
//! This file walks the containers: modules, nets and pages. `node` and `arc` know where the tools
//! keep labels, weights and kinds. `draft` joins what was found into one flat net.

mod annotation;
mod arc;
mod draft;
mod entities;
mod node;
mod xml;

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use self::draft::Draft;
use self::xml::{Tag, Xml};
use super::fault::{At, Fault, Parsed, Quoted};
use super::values::coloured;
use super::{Findings, Passage};
use crate::net::Net;

pub(super) fn read(passage: Passage, findings: &mut Findings) {
    let xml = Xml::new(passage.text, passage.control);
    let mut reader = Reader { passage, xml, nets: Vec::new(), constants: HashMap::default(), probability: None };
    if let Err(fault) = reader.outside_nets().and_then(|()| reader.finish(findings)) {
        findings.faults.push(fault);
    }
}

struct Reader<'a> {
    passage: Passage<'a>,
    xml: Xml<'a>,
    /// Each is named by its id until the file is read.
    nets: Vec<Net>,
    /// TAPAAL's named numbers, which may serve as weights.
    constants: HashMap<Cow<'a, str>, Cow<'a, str>>,
    /// Where the first inscription lies that is a probability.
    probability: Option<usize>,
}

impl<'a> Reader<'a> {
    fn outside_nets(&mut self) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            let refuse = |cause: String| Err(Fault::new(tag.offset, cause));
            match tag.name {
                "net" => self.net(tag)?,
                "toolspecific" | "finalmarkings" | "query" => self.xml.skip()?,
                "workspaceElements" => return refuse(coloured("it is a file of CPN Tools")),
                "Snoopy" => return refuse("Snoopy's own format is not read: export the net as PNML".into()),
                "transition" | "arc" => {
                    return refuse(format!("the element {} lies outside any net", Quoted(tag.name)));
                }
                "constant" | "feature" => {
                    match self.xml.attributes(tag, ["name", "value", "isColored"])? {
                        [_, _, Some(flag)] if flag == "true" => return refuse(coloured("it says isColored")),
                        [Some(name), Some(value), _] => drop(self.constants.insert(name, value)),
                        _ => {}
                    }
                    self.xml.skip()?;
                }
                _ => self.outside_nets()?,
            }
        }
        Ok(())
    }

    fn net(&mut self, tag: Tag<'a>) -> Parsed<()> {
        let [id, kind] = self.xml.attributes(tag, ["id", "type"])?;
        if let Some(kind) = kind.filter(|kind| is_high_level(kind)) {
            return Err(Fault::new(tag.offset, coloured(&format!("its type is {}", Quoted(&kind)))));
        }
        let mut draft = Draft::default();
        self.container(&mut draft, 0, None)?;
        let builder = draft.assemble(self.passage.control)?;
        self.nets.push(builder.finish(&id.unwrap_or_default()).at(tag.offset)?);
        Ok(())
    }

    /// Reads the content of a net or of the page with the id `page`.
    fn container(&mut self, draft: &mut Draft<'a>, scope: usize, page: Option<&Cow<'a, str>>) -> Parsed<()> {
        while let Some(tag) = self.xml.child()? {
            match tag.name {
                "place" | "transition" => draft.add_node(self.node(tag, scope)?)?,
                "referencePlace" | "referenceTransition" => draft.add_reference(self.reference(tag)?)?,
                "page" => {
                    let [id] = self.xml.attributes(tag, ["id"])?;
                    self.container(draft, scope, id.as_ref())?;
                }
                "net" => {
                    let scope = draft.add_subprocess(page.cloned().unwrap_or_default());
                    self.container(draft, scope, None)?;
                }
                "toolspecific" | "graphics" => self.xml.skip()?,
                "instance" => return Err(Fault::new(tag.offset, "instances of modules are not read: flatten the net")),
                name if name == "arc" || name.ends_with("Arc") => self.arc(tag, draft)?,
                _ => self.foreign(tag)?,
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

    fn finish(mut self, findings: &mut Findings) -> Parsed<()> {
        let file = self.passage.file;
        match &mut self.nets[..] {
            [] => return Err(Fault::new(0, "no nets found: the XML has no `net` element")),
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
        let cause = "inscriptions between 0 and 1 are taken for probabilities, and read as weight 1";
        findings.warnings.extend(self.probability.map(|offset| Fault::new(offset, cause)));
        findings.nets = self.nets;
        Ok(())
    }
}

fn is_high_level(net_type: &str) -> bool {
    let name = net_type.trim_end_matches('/').rsplit('/').next().unwrap_or_default().to_ascii_lowercase();
    ["symmetric", "highlevel", "high-level", "hlpn", "hlnet", "colored", "coloured"]
        .iter()
        .any(|mark| name.contains(mark))
}
