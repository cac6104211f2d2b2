//! Tells a file's format from its first bytes and its name.
//!
//! Content decides. The extension counts where the content is unclear, so that a net that is
//! mistyped or cut off reaches a reader and is refused, and is not taken for some other file.

use super::values::is_number;
use super::{Format, tina};

/// How many bytes of a file are looked at.
pub(crate) const HEAD: usize = 64 << 10;

/// The extension in lower case, or the empty string.
pub(crate) fn extension(name: &str) -> String {
    std::path::Path::new(name)
        .extension()
        .map_or_else(String::new, |extension| extension.to_string_lossy().to_lowercase())
}

fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "pnml" | "apnml" | "tapn" => Format::Pnml,
        "lola" => Format::Lola,
        "tpn" => Format::Woflan,
        "net" => Format::Tina,
        "apt" => Format::Apt,
        "gspan" => Format::Gspan,
        "jsonl" | "ndjson" => Format::JsonObjects,
        _ => return None,
    })
}

/// Whether the name alone says that the file is a net.
pub(crate) fn claims_to_be_net(name: &str) -> bool {
    by_extension(&extension(name)).is_some()
}

/// The reader that can best say what is wrong with a file that had to be a net and is not.
pub(crate) fn suggested_by_name(name: &str) -> Option<Format> {
    match extension(name).as_str() {
        "xml" => Some(Format::Pnml),
        "json" => Some(Format::JsonObjects),
        other => by_extension(other),
    }
}

/// The format of the file that starts with `head`, or `None` if it is not a net.
/// `whole` says that the file ends there.
pub(crate) fn detect(name: &str, head: &[u8], whole: bool) -> Option<Format> {
    let extension = extension(name);
    let claimed = by_extension(&extension);
    let head = std::str::from_utf8(head).map_or_else(|_| String::from_utf8_lossy(head), Into::into);
    let head = head.trim_start();
    if head.starts_with('<') || head.is_empty() && extension == "xml" {
        return (claimed == Some(Format::Pnml) || is_pnml(head, extension == "xml"))
            .then_some(Format::Pnml)
            .or(claimed);
    }
    if let Some(format) = json_layout(head).or((head.is_empty() && extension == "json").then_some(Format::JsonObjects))
    {
        return (holds_json_nets(head, whole, &extension)
            || claimed.is_some_and(|claimed| claimed != Format::JsonObjects))
        .then_some(format);
    }
    // Pajek graphs and circuit netlists share Tina's extension.
    if extension == "net" && head.starts_with(['*', '(']) {
        return None;
    }
    // APT keeps transition systems beside its nets.
    let is_system = || head.lines().any(|line| line.split_whitespace().take(2).eq([".type", "LTS"]));
    // Stray text may precede the net.
    let spoilt = match extension.as_str() {
        "xml" => is_pnml(head, false).then_some(Format::Pnml),
        "json" => holds_json_nets(head, whole, "").then_some(Format::JsonObjects),
        _ => None,
    };
    by_keywords(head).or(claimed).or(spoilt).filter(|&format| format != Format::Apt || !is_system())
}

/// Whether XML has PNML's root or PNML's nodes, or, if it is `named_xml`, ends before it shows its root.
fn is_pnml(head: &str, named_xml: bool) -> bool {
    let mut tags = start_tags(head);
    match tags.next() {
        None => named_xml,
        // The last two are refused by name: they are nets, of CPN Tools and of Snoopy.
        Some("pnml" | "workspaceElements" | "Snoopy") => true,
        Some("html" | "svg") => false,
        Some(root) => {
            let mut tags = [root].into_iter().chain(tags).skip_while(|&tag| tag != "net");
            tags.any(|tag| matches!(tag, "place" | "transition"))
        }
    }
}

/// The local names of the start tags, without regard to whether the XML is well-formed.
fn start_tags(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            rest = rest.split_once('<')?.1;
            if rest.starts_with("!--") {
                rest = rest.split_once("-->")?.1;
            } else if !rest.starts_with(['!', '?', '/']) {
                let name = &rest[..rest.find(|c: char| c.is_whitespace() || c == '>' || c == '/')?];
                return name.rsplit(':').next();
            }
        }
    })
}

fn json_layout(head: &str) -> Option<Format> {
    // A LoLA comment also opens with a brace, and an INI section with a bracket.
    let next = head.get(1..)?.trim_start().bytes().next();
    match (head.as_bytes()[0], next) {
        (b'{', None | Some(b'"' | b'}')) if by_keywords(head) != Some(Format::Lola) => Some(Format::JsonObjects),
        (b'{', Some(b'\'')) => Some(Format::JsonObjects),
        (b'[', None | Some(b'{' | b']')) => Some(Format::JsonArray),
        _ => None,
    }
}

fn holds_json_nets(head: &str, whole: bool, extension: &str) -> bool {
    let has_list = |key: &str| {
        head.match_indices(key).any(|(start, _)| {
            let value = head[start + key.len()..].trim_start_matches(['"', '\'']).trim_start().strip_prefix(':');
            value.is_some_and(|value| value.trim_start().starts_with('['))
        })
    };
    let lists = ["places", "transitions", "arcs"].into_iter().filter(|key| has_list(key)).count();
    if lists >= 2 {
        return true;
    }
    let first = serde_json::Deserializer::from_str(head).into_iter::<serde::de::IgnoredAny>().next();
    let (sound, open) = first.map_or((false, true), |first| (first.is_ok(), first.is_err_and(|error| error.is_eof())));
    match extension {
        "jsonl" | "ndjson" => !sound || ["\"place", "\"transition", "\"arc"].iter().any(|key| head.contains(key)),
        "json" if open && whole => true,
        // One list may fill the head, or be all that is left of a damaged file.
        _ => lists == 1 && !sound && (whole || head.contains("\"id\"") || head.contains("\"source\"")),
    }
}

/// Recognises the plain-text formats by their first statements, in a way that prose does not meet.
fn by_keywords(head: &str) -> Option<Format> {
    let body = skip_comments(head);
    let mut lines = body.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let words: Vec<&str> = lines.next()?.split_whitespace().take(4).collect();
    let starts = |line: &str, keywords: &[&str]| line.split_whitespace().next().is_some_and(|w| keywords.contains(&w));
    match words[..] {
        ["t", id, ..] if id.starts_with('#') || is_number(id) && words.len() == 2 => Some(Format::Gspan),
        ["PLACE"] => Some(Format::Lola),
        ["PLACE", first, ..] if first.contains([',', ';', ':']) || body.contains("MARKING") => Some(Format::Lola),
        ["place" | "trans", first, ..] if first.starts_with('"') || first.ends_with(';') => Some(Format::Woflan),
        ["place", _, "init", ..] => Some(Format::Woflan),
        [".name" | ".description", text, ..] if text.starts_with('"') => Some(Format::Apt),
        [".type", "PN" | "LPN" | "LTS", ..] | [".places" | ".transitions", ..] => Some(Format::Apt),
        ["net", name, ..] if words.len() == 2 || name.starts_with('{') => {
            lines.next().is_none_or(|line| starts(line, &tina::KEYWORDS)).then_some(Format::Tina)
        }
        ["tr" | "pl", _, ..] => {
            let mut statements = body.lines().filter(|line| starts(line, &["tr", "pl"]));
            statements.any(|line| line.contains("->")).then_some(Format::Tina)
        }
        _ => None,
    }
}

/// Passes the comments of any of the formats.
fn skip_comments(mut text: &str) -> &str {
    const COMMENTS: [(&str, &str); 6] =
        [("{", "}"), ("/*", "*/"), ("//", "\n"), ("--", "\n"), ("#", "\n"), ("%", "\n")];
    loop {
        text = text.trim_start();
        match COMMENTS.iter().find(|(open, _)| text.starts_with(open)) {
            Some((_, close)) => text = text.split_once(close).map_or("", |(_, rest)| rest),
            None => return text,
        }
    }
}
