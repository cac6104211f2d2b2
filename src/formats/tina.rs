//! Tina's `.net`: one statement a line, such as `tr t : label [0,1] p*2 q?1 -> r`.

use std::borrow::Cow;

use super::builder::Builder;
use super::fault::{At, Fault, Parsed, Quoted};
use super::ids::NodeId;
use super::passage::Passage;
use super::scanner::{Scanner, Syntax};
use super::values::{self, SpecialKind};
use crate::net::{ArcKind, Net};

static SYNTAX: Syntax = Syntax::new(&[("#", "\n")], b":,;[](){}*?!<>-");

pub(super) const KEYWORDS: [&str; 6] = ["tr", "pl", "net", "lb", "pr", "nt"];

pub(super) fn read(passage: Passage) -> Parsed<Net> {
    let scanner = Scanner::new(passage.text, &SYNTAX)?;
    let mut reader = TinaReader { scanner, builder: Builder::with_separate_names(passage.control), labels: Vec::new() };
    loop {
        reader.statement()?;
        if reader.scanner.is_done() {
            break;
        }
    }
    let TinaReader { mut builder, labels, .. } = reader;
    for (offset, name, label) in labels {
        let node =
            builder.transition(&name).map(NodeId::Transition).or_else(|_| builder.place(&name).map(NodeId::Place));
        let node = node.map_err(|_| Fault::new(offset, format!("`lb` names {}, which is no node", Quoted(&name))))?;
        builder.set_label(node, &label);
    }
    builder.finish(passage.file).at(0)
}

struct TinaReader<'a> {
    scanner: Scanner<'a>,
    builder: Builder<'a>,
    /// `lb` statements, which may come before their nodes.
    labels: Vec<(usize, Cow<'a, str>, Cow<'a, str>)>,
}

impl<'a> TinaReader<'a> {
    fn statement(&mut self) -> Parsed<()> {
        let (offset, keyword) = (self.scanner.offset(), self.scanner.peek_word());
        if !KEYWORDS.contains(&keyword) {
            return Err(self.scanner.expected("`tr`, `pl`, `net`, `lb`, `pr` or `nt`"));
        }
        self.scanner.expect_keyword(keyword)?;
        match keyword {
            "tr" | "pl" => self.declaration(keyword == "pl")?,
            "lb" => {
                let (name, label) = (self.name()?, self.name()?);
                self.labels.push((offset, name, label));
            }
            // The net's name, priorities and notes.
            _ => {
                while self.in_statement() {
                    if !(self.scanner.mark("<")? || self.scanner.mark(">")? || self.scanner.mark("-")?) {
                        self.name()?;
                    }
                }
            }
        }
        if self.in_statement() { Err(self.scanner.expected("the end of the line")) } else { Ok(()) }
    }

    /// An indented line that starts with no keyword continues the statement.
    fn in_statement(&self) -> bool {
        let gap = self.scanner.gap();
        let continues = || !gap.ends_with('\n') && !KEYWORDS.contains(&self.scanner.peek_word());
        !self.scanner.is_done() && (!gap.contains('\n') || continues())
    }

    fn declaration(&mut self, is_place: bool) -> Parsed<()> {
        let node = self.node(is_place)?;
        if self.scanner.mark(":")? {
            let label = self.name()?;
            self.builder.set_label(node, &label);
        }
        if is_place {
            self.marking()?
        } else {
            self.interval()?
        }
        if !self.in_statement() {
            return Ok(());
        }
        while !self.scanner.mark("->")? {
            self.require_more("`->`")?;
            self.arc(node, true)?;
        }
        while self.in_statement() {
            self.arc(node, false)?;
        }
        Ok(())
    }

    fn marking(&mut self) -> Parsed<()> {
        if self.scanner.mark("(")? {
            self.scanner.word("a number of tokens")?;
            self.scanner.expect_mark(")")?;
        }
        Ok(())
    }

    fn interval(&mut self) -> Parsed<()> {
        let bracket = |scanner: &mut Scanner| Ok(scanner.mark("[")? || scanner.mark("]")?);
        while bracket(&mut self.scanner)? {
            self.scanner.word("a time")?;
            self.scanner.expect_mark(",")?;
            self.scanner.word("a time")?;
            if !bracket(&mut self.scanner)? {
                return Err(self.scanner.expected("`]` or `[`"));
            }
        }
        Ok(())
    }

    /// Reads the other end of an arc that leads into `node`, or out of it.
    fn arc(&mut self, node: NodeId, leads_in: bool) -> Parsed<()> {
        let offset = self.scanner.offset();
        let other = self.node(matches!(node, NodeId::Transition(_)))?;
        let (special, weight) = self.inscription()?;
        let (source, target) = if leads_in { (other, node) } else { (node, other) };
        self.builder.join(source, target, special, weight).at(offset)
    }

    fn inscription(&mut self) -> Parsed<(SpecialKind, u64)> {
        let scanner = &mut self.scanner;
        let offset = scanner.offset();
        let special = if scanner.mark("?-")? {
            Some(ArcKind::Inhibitor)
        } else if scanner.mark("?")? {
            Some(ArcKind::Read)
        } else if scanner.mark("!")? {
            return values::arc_kind("stopwatch").map(|special| (special, 1)).at(offset);
        } else if scanner.mark("*")? {
            None
        } else {
            return Ok((None, 1));
        };
        self.require_more("a weight")?;
        Ok((special, weight(self.scanner.word("a weight")?).at(offset)?))
    }

    /// Takes a node's name. A node exists from its first mention.
    fn node(&mut self, is_place: bool) -> Parsed<NodeId> {
        let (offset, name) = (self.scanner.offset(), self.name()?);
        self.builder.mention(&name, is_place).at(offset)
    }

    fn name(&mut self) -> Parsed<Cow<'a, str>> {
        self.require_more("a name")?;
        self.scanner.name("a name", *b"{}", b"{}\\")
    }

    fn require_more(&self, what: &str) -> Parsed<()> {
        let end = self.scanner.offset() - self.scanner.gap().len();
        if self.in_statement() { Ok(()) } else { Err(Fault::new(end, format!("the line is cut off: expected {what}"))) }
    }
}

/// A number, times 1000 for `K`, and so on up to `E`.
fn weight(text: &str) -> Result<u64, String> {
    let scaled = "KMGTPE".chars().zip(1..).find_map(|(suffix, power)| {
        text.strip_suffix(suffix)
            .filter(|digits| values::is_number(digits))
            .map(|digits| [digits, &"000".repeat(power)].concat())
    });
    values::weight(scaled.as_deref().unwrap_or(text))
}
