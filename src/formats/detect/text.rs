//! Recognises the plain-text formats by their first statements, in a way that prose does not meet.

use crate::formats::format::InputFormat;
use crate::formats::gspan::GraphHeader;
use crate::formats::scanner::CommentEnd;
use crate::formats::tina;
use crate::formats::values::is_number;

pub(super) fn by_keywords(head: &str) -> Option<InputFormat> {
    by_first_statements(head, skip_comments(head, CommentEnd::First)).or_else(|| {
        by_first_statements(head, skip_comments(head, CommentEnd::LastOnLine))
            .filter(|&format| format == InputFormat::Lola)
    })
}

/// `body` is `head` without its first comments.
fn by_first_statements(head: &str, body: &str) -> Option<InputFormat> {
    let mut lines = body
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#') && !line.starts_with("//"));
    let words: Vec<&str> = lines.next()?.split_whitespace().take(4).collect();
    let starts = |line: &str, keywords: &[&str]| line.split_whitespace().next().is_some_and(|w| keywords.contains(&w));
    match words[..] {
        ["t", id, ..] if id.starts_with('#') || is_number(id) && words.len() == 2 => {
            Some(InputFormat::Gspan(GraphHeader::Plain))
        }
        ["t"] if lines.next().is_some_and(|line| starts(line, &["v"])) => Some(InputFormat::Gspan(GraphHeader::Plain)),
        ["v", _, _, ..] => GraphHeader::among(&head[..head.len() - body.len()], body).map(InputFormat::Gspan),
        ["PLACE"] => Some(InputFormat::Lola),
        ["PLACE", first, ..] if first.contains([',', ';', ':']) || body.contains("MARKING") => Some(InputFormat::Lola),
        ["place" | "trans", first, ..] if first.starts_with('"') || first.ends_with(';') => Some(InputFormat::Woflan),
        ["place", _, "init", ..] => Some(InputFormat::Woflan),
        [".name" | ".description", text, ..] if text.starts_with('"') => Some(InputFormat::Apt),
        [".type", "PN" | "LPN" | "LTS", ..] | [".places" | ".transitions", ..] => Some(InputFormat::Apt),
        ["net", name, ..] if words.len() == 2 || name.starts_with('{') => {
            lines.next().is_none_or(|line| starts(line, &tina::KEYWORDS)).then_some(InputFormat::Tina)
        }
        ["tr" | "pl", _, ..] => {
            let mut statements = body.lines().filter(|line| starts(line, &["tr", "pl"]));
            statements.any(|line| line.contains("->")).then_some(InputFormat::Tina)
        }
        _ => None,
    }
}

/// Passes the comments of any of the formats.
pub(super) fn skip_comments(mut text: &str, braces: CommentEnd) -> &str {
    const COMMENTS: [(&str, &str); 6] =
        [("{", "}"), ("/*", "*/"), ("//", "\n"), ("--", "\n"), ("#", "\n"), ("%", "\n")];
    loop {
        text = text.trim_start();
        match COMMENTS.iter().find(|(open, _)| text.starts_with(open)) {
            Some((open, close)) => {
                let end = if *open == "{" { braces } else { CommentEnd::First };
                text = end.after(text, close).unwrap_or_default();
            }
            None => return text,
        }
    }
}
