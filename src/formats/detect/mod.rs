//! Tells a file's format from its first bytes and its name.
//!
//! Content decides. The extension counts where the content is unclear, so that a net that is
//! mistyped or cut off reaches a reader and is refused, and is not taken for some other file.

mod json;
mod patterns;
mod text;
mod unread;
mod xml;

pub(crate) use self::patterns::holds_patterns;
pub(crate) use self::unread::advice_for;
use self::xml::Root;
use super::format::InputFormat;
use super::gspan::GraphHeader;
use super::scanner::CommentEnd;
use super::signavio::table::Columns;

/// How many bytes of a file are looked at.
pub(crate) const HEAD: usize = 64 << 10;

/// What is wrong with a [`Content::WebPage`].
pub(crate) const WEB_PAGE: &str = "this is a saved web page (HTML), not a model: download the raw file";

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Nets(InputFormat),
    /// A net in the format of this name, which has no reader.
    Unread(&'static str),
    /// HTML in a file that is named like a net, XML or JSON.
    WebPage,
    Other,
}

/// The extension in lower case, or the empty string.
pub(crate) fn extension(name: &str) -> String {
    std::path::Path::new(name)
        .extension()
        .map_or_else(String::new, |extension| extension.to_string_lossy().to_lowercase())
}

/// The format that an extension stands for, if only nets and models have it.
pub(crate) fn by_extension(extension: &str) -> Option<InputFormat> {
    Some(match extension {
        "pnml" | "apnml" | "tapn" => InputFormat::Pnml,
        "bpmn" | "bpmn2" => InputFormat::Bpmn,
        "sbml" => InputFormat::Sbml,
        "lola" => InputFormat::Lola,
        "tpn" => InputFormat::Woflan,
        "net" => InputFormat::Tina,
        "apt" => InputFormat::Apt,
        "gspan" => InputFormat::Gspan(GraphHeader::Plain),
        "jsonl" | "ndjson" => InputFormat::JsonObjects,
        _ => return None,
    })
}

/// The reader that can best say what is wrong with a file that had to be a net and is not.
pub(crate) fn suggested_by_name(name: &str) -> Option<InputFormat> {
    match extension(name).as_str() {
        "xml" => Some(InputFormat::Pnml),
        "json" => Some(InputFormat::JsonObjects),
        other => by_extension(other),
    }
}

/// What the file that starts with `head` holds. `whole` says that it ends there.
pub(crate) fn detect(name: &str, head: &[u8], whole: bool) -> Content {
    let extension = extension(name);
    let (head, _) = encoding_rs::UTF_8.decode_without_bom_handling(head);
    if let Some(columns) = Columns::of(&head, &extension) {
        return Content::Nets(InputFormat::SignavioTable(columns));
    }
    let head = head.trim_start();
    let content = if head.starts_with('<') || head.is_empty() && extension == "xml" {
        in_xml(head, name, &extension)
    } else if head.starts_with("&lt;") && extension == "xml" {
        let unescaped = head.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"");
        // The reader will say that it is escaped.
        Root::of(&unescaped).and_then(|root| root.format()).map_or(Content::Other, Content::Nets)
    } else if let Some(format) =
        json::layout(head).or((head.is_empty() && extension == "json").then_some(InputFormat::JsonObjects))
    {
        let is_lines = by_extension(&extension) == Some(InputFormat::JsonObjects);
        let is_misnamed = by_extension(&extension).is_some_and(|named| !named.is_translated()) && !is_lines;
        if !is_lines && let Some(model) = json::model(head, whole) {
            model
        } else if is_misnamed || json::holds_nets(head, whole, &extension) {
            Content::Nets(format)
        } else {
            by_extension(&extension).filter(|format| format.is_translated()).map_or(Content::Other, Content::Nets)
        }
    } else {
        in_text(head, whole, &extension)
    };
    match content {
        Content::Other => unread::by_extension(&extension)
            .or_else(|| unread::by_name(name, head))
            .map_or(Content::Other, Content::Unread),
        content => content,
    }
}

fn in_xml(head: &str, name: &str, extension: &str) -> Content {
    let format = match Root::of(head) {
        None => (extension == "xml").then_some(InputFormat::Pnml),
        // ePNK saves its runs under the extension that ProM uses for nets.
        Some(root) if root.name == "NetAnnotations" => return Content::Other,
        Some(root) if root.name.eq_ignore_ascii_case("html") && suggested_by_name(name).is_some() => {
            return Content::WebPage;
        }
        Some(root) => match unread::by_root(&root) {
            Some(name) => return Content::Unread(name),
            None => root.format().or_else(|| xml::with_damaged_root(head).filter(|_| extension == "xml")),
        },
    };
    format.or(by_extension(extension)).map_or(Content::Other, Content::Nets)
}

fn in_text(head: &str, whole: bool, extension: &str) -> Content {
    if let Some(name) = unread::by_keywords(head, text::skip_comments(head, CommentEnd::First)) {
        return Content::Unread(name);
    }
    // Pajek graphs and circuit netlists share Tina's extension.
    if extension == "net" && head.starts_with(['*', '(']) {
        return Content::Other;
    }
    // APT keeps transition systems beside its nets.
    let is_system = || head.lines().any(|line| line.split_whitespace().take(2).eq([".type", "LTS"]));
    // Stray text may precede the net.
    let spoilt = || match extension {
        "xml" => Root::of(head)?.format().or_else(|| xml::with_damaged_root(head)),
        "json" => json::holds_nets(head, whole, "").then_some(InputFormat::JsonObjects),
        _ => None,
    };
    let format = text::by_keywords(head).or(by_extension(extension)).or_else(spoilt);
    format.filter(|&format| format != InputFormat::Apt || !is_system()).map_or(Content::Other, Content::Nets)
}
