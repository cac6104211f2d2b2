//! Woflan's TPN: `place "p" init 1;` and `trans "t"~"label" in "p" out "q";`.

use std::borrow::Cow;

use super::builder::{Builder, check_arcs};
use super::fault::{At, Parsed};
use super::passage::Passage;
use super::scanner::{Scanner, Syntax};
use super::values::INVISIBLE;
use crate::net::{ArcKind, Net};

static SYNTAX: Syntax = Syntax::new(&[("--", "\n")], b",;~\"");

pub(super) fn read(passage: Passage) -> Parsed<Net> {
    let mut scanner = Scanner::new(passage.text, &SYNTAX)?;
    let mut builder = Builder::with_separate_names(passage.control);
    // A place may be declared after its first use.
    let mut arcs = Vec::new();
    loop {
        let offset = scanner.offset();
        if scanner.keyword("place")? {
            let (id, label) = node(&mut scanner)?;
            builder.add_place(&id, &label, None).at(offset)?;
            if scanner.keyword("init")? {
                scanner.word("a number of tokens")?;
            }
        } else if scanner.keyword("trans")? {
            let (id, label) = node(&mut scanner)?;
            let transition =
                builder.add_transition(&id, if label.contains(INVISIBLE) { "" } else { &label }).at(offset)?;
            while let Some(kind) = direction(scanner.peek_word()) {
                scanner.word("`in` or `out`")?;
                while !scanner.rest().starts_with(';') && direction(scanner.peek_word()).is_none() {
                    check_arcs(arcs.len()).at(offset)?;
                    arcs.push((scanner.offset(), transition, name(&mut scanner, "a place's name or `;`")?, kind));
                    scanner.mark(",")?;
                }
            }
        } else {
            return Err(scanner.expected("`place` or `trans`"));
        }
        scanner.expect_mark(";")?;
        if scanner.is_done() {
            break;
        }
    }
    for (offset, transition, place, kind) in arcs {
        builder.add_arc(transition, builder.place(&place).at(offset)?, kind, 1).at(offset)?;
    }
    builder.finish(passage.file).at(0)
}

fn direction(word: &str) -> Option<ArcKind> {
    match word {
        "in" => Some(ArcKind::Input),
        "out" => Some(ArcKind::Output),
        _ => None,
    }
}

/// A node's id and label.
fn node<'a>(scanner: &mut Scanner<'a>) -> Parsed<(Cow<'a, str>, Cow<'a, str>)> {
    let id = name(scanner, "a name")?;
    let label = if scanner.mark("~")? { name(scanner, "a label")? } else { id.clone() };
    Ok((id, label))
}

fn name<'a>(scanner: &mut Scanner<'a>, what: &str) -> Parsed<Cow<'a, str>> {
    scanner.name(what, *b"\"\"", b"")
}
