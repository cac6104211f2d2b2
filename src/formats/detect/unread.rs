//! Recognises nets in formats that pspan does not read, so that they are not taken for a README or a broken net.

use super::text::skip_comments;
use super::xml::Root;
use crate::formats::scanner::CommentEnd;
use crate::formats::values::is_number;

pub(super) const COBRA: &str = "COBRA JSON";
const TU_DATASET: &str = "TUDataset";

/// How to get a model out of the format of this name.
pub(crate) fn advice_for(format: &str) -> &'static str {
    match format {
        COBRA => "export the model as SBML",
        TU_DATASET => "convert its graphs to gSpan text",
        _ => "export an uncoloured net as PNML",
    }
}

/// By the names that the tables of a TUDataset have, which are nothing but numbers.
pub(super) fn by_name(name: &str, head: &str) -> Option<&'static str> {
    let is_table = head.lines().next()?.split(',').all(|cell| is_number(cell.trim()));
    let is_named = name.ends_with("_graph_indicator.txt") || name.ends_with("_A.txt") && head.contains(',');
    (is_table && is_named).then_some(TU_DATASET)
}

/// By the root of an XML file.
pub(super) fn by_root(root: &Root) -> Option<&'static str> {
    Some(match root.name {
        "Snoopy" => "Snoopy",
        "workspaceElements" => "CPN Tools",
        "epml" => "EPML",
        "ptml" => "process tree",
        "romeo" | "TPN" => "Romeo",
        "project" if root.descendants().any(|tag| tag == "gspn") => "GreatSPN",
        "net" if root.attribute("netclass").is_some() => "TimeNET",
        _ => return None,
    })
}

/// By the first statements of a text. `body` is `head` from its first statement on.
pub(super) fn by_keywords(head: &str, body: &str) -> Option<&'static str> {
    let first_line: Vec<&str> = body.lines().next()?.split_whitespace().take(5).collect();
    let words = || body.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let has_word = |wanted: &str| words().any(|word| word == wanted);
    let has_line = |wanted: &[&str]| {
        body.lines().any(|line| line.split_whitespace().next().is_some_and(|first| wanted.contains(&first)))
    };
    let is_coordinate = |word: &str| word.parse::<f64>().is_ok_and(f64::is_finite);
    Some(match first_line[..] {
        ["PEP"] if words().take(4).any(|word| word.starts_with("FORMAT_")) || has_line(&["PL", "TR"]) => "PEP",
        ["|0|", ..] => "GreatSPN",
        [first, ..] if first.starts_with('.') && has_line(&[".graph"]) => "Petrify",
        ["p" | "t" | "n", x, y, _, _]
            if is_coordinate(x) && is_coordinate(y) && has_line(&["h", "e"]) && !has_line(&["v"]) =>
        {
            "Tina .ndr"
        }
        ["vars", ..] if has_line(&["rules"]) || has_word("rules") && body.contains("->") => "MIST",
        ["PLACE" | "INTERFACE", ..] if is_open_workflow_net(body) => "oWFN",
        ["place" | "transition" | "location", _, ..] if body.lines().any(is_synet_flow) => "Synet",
        ["P", "M", "PRE,POST", ..] => "INA",
        [first, ..] if first.starts_with("\\beginnet") => "APNN",
        [version] if is_number(version) && matches!(words().nth(2), Some("ifa" | "renew")) => "Renew drawing",
        _ if head.starts_with("// TPN name=") => "Romeo",
        _ if is_andl(body) => "ANDL",
        _ if is_process_tree(body) => "process tree",
        _ => return None,
    })
}

/// By an extension that no other kind of file has.
pub(super) fn by_extension(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "ll_net" | "hl_net" => "PEP",
        "pnpro" => "GreatSPN",
        "andl" | "candl" => "ANDL",
        "spped" | "spept" | "spstochpn" => "Snoopy",
        "cpn" => "CPN Tools",
        "ndr" => "Tina .ndr",
        "owfn" => "oWFN",
        "epml" => "EPML",
        "ptml" | "ptree" => "process tree",
        _ => return None,
    })
}

/// oWFN starts like LoLA, but sorts its places into sections, and has no `MARKING`.
fn is_open_workflow_net(body: &str) -> bool {
    let mut words = body.split_whitespace().skip(1);
    let has_section = matches!(words.next(), Some("INTERNAL" | "INPUT" | "OUTPUT" | "PORT"))
        && words.next().is_some_and(|next| !next.starts_with([',', ':']));
    let has_marking =
        || body.split(';').any(|statement| skip_comments(statement, CommentEnd::First).starts_with("MARKING"));
    (has_section || body.contains("INITIALMARKING")) && !has_marking()
}

/// `flow p --2-> t`, or `flow p <--- t`.
fn is_synet_flow(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("flow") && words.nth(1).is_some_and(|arrow| arrow.ends_with("->") || arrow.starts_with("<-"))
}

/// `spn [name] {`, and then sections such as `places:`.
fn is_andl(body: &str) -> bool {
    let (class, rest) = body.split_at(body.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(body.len()));
    let Some((name, sections)) = rest.split_once('{').filter(|_| class.ends_with("pn")) else { return false };
    let is_name = name.trim_start().starts_with('[') || name.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    let opens = |section| sections.split(section).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    is_name && ["places", "constants", "colorsets"].into_iter().any(opens)
}

/// A tree as pm4py prints it: `->( 'a', X( 'b', tau ) )`.
fn is_process_tree(body: &str) -> bool {
    fn operands(text: &str) -> Option<&str> {
        let after = ["->", "X", "+", "*", "O", "<>", "→", "×", "∧", "↺"]
            .iter()
            .find_map(|operator| text.strip_prefix(operator))?;
        Some(after.trim_start().strip_prefix('(')?.trim_start())
    }
    let starts_tree =
        |text: &str| text.starts_with(['\'', '"', 'τ']) || text.starts_with("tau") || operands(text).is_some();
    operands(body).is_some_and(|operands| starts_tree(operands) || body.starts_with("->") || body.starts_with('→'))
}
