//! Tells mined patterns from nets, by the figures that the first of them comes with.

use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::formats::format::InputFormat;

/// The figures precede the nodes, so they lie within so many bytes. Every file of a folder is searched that far.
const PNML_HEAD: usize = 1 << 10;

/// Whether a text that starts with `head` is a result of mining, comparing, searching or summarizing.
pub(crate) fn holds_patterns(format: InputFormat, head: &[u8]) -> bool {
    static PNML: LazyLock<Regex> = LazyLock::new(|| regex(r#"tool="pspan"[^>]*>\s*<(pattern|fragment) hash=""#));
    // Scripts may put the fields in another order, and indent them.
    static JSON: LazyLock<[Regex; 3]> =
        LazyLock::new(|| [r#""(support|saving)":\s*\d"#, r#""size":\s*\d"#, r#""id":\s*"[0-9a-f]{32}""#].map(regex));
    static GRAPHS: LazyLock<Regex> = LazyLock::new(|| regex(r"^t # 0 \* \d+\s"));
    match format {
        InputFormat::Gspan(_) => GRAPHS.is_match(head),
        InputFormat::Pnml => PNML.is_match(&head[..head.len().min(PNML_HEAD)]),
        InputFormat::JsonObjects | InputFormat::JsonArray => {
            let first = &head[..memchr::memmem::find(head, b"}\n{").unwrap_or(head.len())];
            JSON.iter().all(|field| field.is_match(first))
        }
        _ => false,
    }
}

fn regex(pattern: &str) -> Regex {
    Regex::new(&format!("(?-u){pattern}")).expect("the pattern is valid")
}
