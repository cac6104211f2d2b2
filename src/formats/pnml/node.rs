//! Places, transitions and references to them.

use std::borrow::Cow;

use super::PnmlReader;
use super::written::{Reference, WrittenNet, WrittenNode};
use crate::formats::fault::{At, Parsed};
use crate::formats::values::{self, INVISIBLE};
use crate::formats::xml::Tag;

impl<'a> PnmlReader<'a> {
    pub(super) fn node(&mut self, tag: Tag<'a>, scope: usize, written: &mut WrittenNet<'a>) -> Parsed<()> {
        let [id, mut name, capacity] = self.xml.attributes(tag, ["id", "name", "capacity"])?;
        let id = tag.required(id, "id")?;
        let is_place = tag.name == "place";
        let mut capacity = capacity.filter(|_| is_place).map_or(Ok(None), capacity_of).at(tag.offset)?;
        let (mut label, mut by_tool) = (None, None);
        while let Some(child) = self.xml.child()? {
            match child.name {
                "name" => name = Some(self.xml.annotation(child)?.text),
                "label" => label = Some(self.xml.annotation(child)?.text),
                "capacity" if is_place => capacity = capacity_of(self.xml.annotation(child)?.text).at(child.offset)?,
                "silent" | "invisible" if !is_place => {
                    by_tool = is_true(self.xml.annotation(child)?.text).then_some("").or(by_tool);
                }
                "toolspecific" => by_tool = self.tool_label(child, is_place)?.or(by_tool),
                _ => self.xml.skip()?,
            }
        }
        let has_name = name.is_some();
        written.add_node(WrittenNode {
            id,
            label: by_tool.or(label).or(name),
            has_name,
            is_place,
            capacity,
            scope,
            offset: tag.offset,
        })
    }

    /// The label that a tool's block imposes: the empty one if it marks the transition invisible.
    fn tool_label(&mut self, tag: Tag<'a>, is_place: bool) -> Parsed<Option<&'a str>> {
        let [tool, activity] = self.xml.attributes(tag, ["tool", "activity"])?;
        let mut invisible = activity.is_some_and(|activity| activity.contains(INVISIBLE));
        let mut exact = None;
        while let Some(child) = self.xml.child()? {
            let [key] = self.xml.attributes(child, ["key"])?;
            let (text, _) = self.xml.text()?;
            match key.unwrap_or(child.name) {
                "invisible" | "silent" => invisible |= is_true(text),
                "logevent" => invisible |= text.contains(INVISIBLE),
                // XML cannot hold control characters, so pspan writes such a label as a JSON string.
                "exactLabel" if tool == Some("pspan") => {
                    let label = serde_json::from_str(text).map_err(|_| "`exactLabel` is not a JSON string".to_owned());
                    exact = Some(self.xml.keep(&Cow::Owned(label.at(child.offset)?)));
                }
                _ => {}
            }
        }
        Ok(if invisible && !is_place { Some("") } else { exact })
    }

    pub(super) fn reference(&mut self, tag: Tag<'a>) -> Parsed<Reference<'a>> {
        let [id, target] = self.xml.attributes(tag, ["id", "ref"])?;
        self.xml.skip()?;
        let (id, target) = (tag.required(id, "id")?, tag.required(target, "ref")?);
        Ok(Reference { id, target, is_place: tag.name == "referencePlace", offset: tag.offset })
    }
}

fn is_true(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("true") || text.trim() == "1"
}

fn capacity_of(text: &str) -> Result<Option<u64>, String> {
    match text.trim().to_ascii_lowercase().as_str() {
        "" | "-1" | "inf" | "infinity" | "∞" => Ok(None),
        _ => values::capacity(text),
    }
}
