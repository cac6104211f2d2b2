//! LoLA's low-level nets.

use super::builder::Builder;
use super::fault::{At, Fault, Parsed, either};
use super::passage::Passage;
use super::scanner::{CommentEnd, Scanner, Syntax};
use super::values;
use crate::net::{ArcKind, Net};

const SYNTAX: Syntax = Syntax::new(&[("{", "}"), ("/*", "*/")], b",;:(){}");
/// LoLA's own lexer lets a comment run to the last brace of its line, so that it may hold braces.
const GREEDY_SYNTAX: Syntax = SYNTAX.with_braces_ending_at(CommentEnd::LastOnLine);

pub(super) fn read(passage: Passage) -> Parsed<Net> {
    // Greed would swallow what stands between two comments on one line.
    either(read_by(&SYNTAX, passage), || read_by(&GREEDY_SYNTAX, passage))
}

fn read_by(syntax: &'static Syntax, passage: Passage) -> Parsed<Net> {
    let mut scanner = Scanner::new(passage.text, syntax)?;
    let mut builder = Builder::with_separate_names(passage.control);
    refuse_colours(&scanner)?;
    scanner.expect_keyword("PLACE")?;
    while !scanner.keyword("MARKING")? {
        places(&mut scanner, &mut builder)?;
    }
    list(&mut scanner, |_, _, _| Ok(()))?;
    // LoLA 1 keeps its verification task after the net.
    while !scanner.is_done() && !matches!(scanner.peek_word(), "FORMULA" | "ANALYSE" | "AUTOMATON") {
        transition(&mut scanner, &mut builder)?;
    }
    builder.finish(passage.file).at(0)
}

fn places(scanner: &mut Scanner, builder: &mut Builder) -> Parsed<()> {
    if matches!(scanner.peek_word(), "TRANSITION") || scanner.is_done() {
        return Err(scanner.expected("`MARKING`"));
    }
    // `SAFE` promises a bound to the model checker. It does not limit firing, so it is no capacity.
    if scanner.keyword("SAFE")? && !scanner.mark(":")? {
        scanner.word("a bound")?;
        scanner.expect_mark(":")?;
    }
    list(scanner, |name, sort, offset| match sort {
        None => builder.add_place(name, name, None).map(drop).at(offset),
        Some(_) => Err(Fault::new(offset, values::coloured("a place has a sort"))),
    })
}

fn transition(scanner: &mut Scanner, builder: &mut Builder) -> Parsed<()> {
    scanner.expect_keyword("TRANSITION")?;
    let (offset, name) = (scanner.offset(), scanner.word("a transition's name")?);
    let transition = builder.add_transition(name, name).at(offset)?;
    if scanner.keyword("WEAK")? || scanner.keyword("STRONG")? {
        scanner.expect_keyword("FAIR")?;
    }
    refuse_colours(scanner)?;
    for (keyword, kind) in [("CONSUME", ArcKind::Input), ("PRODUCE", ArcKind::Output)] {
        scanner.expect_keyword(keyword)?;
        list(scanner, |name, weight, offset| {
            let weight = weight.map_or(Ok(1), values::weight).at(offset)?;
            builder.add_arc(transition, builder.place(name).at(offset)?, kind, weight).at(offset)
        })?;
    }
    Ok(())
}

/// Reads `name: value, name, …;`.
fn list(scanner: &mut Scanner, mut entry: impl FnMut(&str, Option<&str>, usize) -> Parsed<()>) -> Parsed<()> {
    while !scanner.mark(";")? {
        let (offset, name) = (scanner.offset(), scanner.word("a place's name or `;`")?);
        let value = if scanner.mark(":")? { Some(scanner.word("a number")?) } else { None };
        if !scanner.mark(",")? && !scanner.rest().starts_with(';') {
            return Err(scanner.expected("`,` or `;`"));
        }
        entry(name, value, offset)?;
    }
    Ok(())
}

fn refuse_colours(scanner: &Scanner) -> Parsed<()> {
    match scanner.peek_word() {
        word @ ("SORT" | "FUNCTION" | "CONSTANT" | "VAR" | "GUARD") => {
            Err(Fault::new(scanner.offset(), values::coloured(&format!("it has a `{word}` section"))))
        }
        _ => Ok(()),
    }
}
