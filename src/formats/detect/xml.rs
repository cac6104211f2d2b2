//! Looks at the start of an XML file, without regard to whether it is well-formed.

use quick_xml::events::attributes::Attributes;

use crate::formats::format::InputFormat;
use crate::formats::xml::part_of;

/// The first start tag.
pub(super) struct Root<'a> {
    prefix: &'a str,
    pub name: &'a str,
    /// The text after the name.
    rest: &'a str,
}

impl<'a> Root<'a> {
    /// `None` if the text ends before it shows a tag.
    pub fn of(mut text: &'a str) -> Option<Self> {
        loop {
            text = text.split_once('<')?.1;
            if text.starts_with("!--") {
                text = text.split_once("-->")?.1;
            } else if !text.starts_with(['!', '?', '/']) {
                let (name, rest) = text.split_at(text.find(|c: char| c.is_whitespace() || c == '>' || c == '/')?);
                let (prefix, name) = name.rsplit_once(':').unwrap_or(("", name));
                return Some(Self { prefix, name, rest });
            }
        }
    }

    /// The names of the start tags that follow.
    pub fn descendants(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        std::iter::successors(Self::of(self.rest), |tag| Self::of(tag.rest)).map(|tag| tag.name)
    }

    pub fn attribute(&self, key: &str) -> Option<&'a str> {
        // A value may hold `>`, but never `<`.
        let mut attributes = Attributes::new(self.rest.split('<').next()?, 0);
        let found =
            attributes.with_checks(false).map_while(Result::ok).find(|found| found.key.into_inner() == key.as_bytes());
        found.map(|found| part_of(self.rest, &found.value))
    }

    /// The format that the root declares, or else PNML if there are its nodes.
    pub fn format(&self) -> Option<InputFormat> {
        match self.name {
            "pnml" => Some(InputFormat::Pnml),
            "sbml" => Some(InputFormat::Sbml),
            "definitions" if self.is_bpmn() => Some(InputFormat::Bpmn),
            "html" | "svg" => None,
            root => {
                let mut tags = [root].into_iter().chain(self.descendants()).skip_while(|&tag| tag != "net");
                tags.any(|tag| matches!(tag, "place" | "transition")).then_some(InputFormat::Pnml)
            }
        }
    }

    /// WSDL, DMN and CMMN call their roots `definitions` too.
    fn is_bpmn(&self) -> bool {
        let key = if self.prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{}", self.prefix) };
        match self.attribute(&key) {
            Some(namespace) => namespace.to_ascii_lowercase().contains("bpmn"),
            None => self.descendants().any(|tag| tag == "process"),
        }
    }
}

/// The format of a model that has its language's namespace and elements, though not its root.
pub(super) fn with_damaged_root(head: &str) -> Option<InputFormat> {
    let first = Root::of(head)?;
    let has = |wanted: &[&str]| [first.name].into_iter().chain(first.descendants()).any(|tag| wanted.contains(&tag));
    let format = if head.contains("omg.org/spec/BPMN/") && has(&["process"]) {
        InputFormat::Bpmn
    } else if head.contains("sbml.org/sbml/level") && has(&["model"]) && has(&["listOfSpecies", "listOfCompartments"]) {
        InputFormat::Sbml
    } else {
        return None;
    };
    // Other documents may embed a model, or say how to write one.
    let is_own_root = ["definitions", "sbml"].contains(&first.name);
    (is_own_root || !has(&["definitions", "sbml", "stylesheet", "transform", "html", "svg"])).then_some(format)
}
