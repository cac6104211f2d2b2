//! One small net in every format.

const CAFE: &str = "brew(-2*beans,+café) serve(-café)";

pub const PNML: &str = include_str!("fixtures/cafe.pnml");
pub const BPMN: &str = include_str!("fixtures/cafe.bpmn");
pub const SIGNAVIO: &str = include_str!("fixtures/cafe.signavio.json");
pub const SIGNAVIO_TABLE: &str = include_str!("fixtures/cafe.csv");
pub const SBML: &str = include_str!("fixtures/cafe.sbml");
pub const WOFLAN: &str = include_str!("fixtures/cafe.tpn");
pub const JSON_LINE: &str = include_str!("fixtures/cafe.jsonl");

/// Each sample's extension, text and net.
pub const ALL: [(&str, &str, &str); 8] = [
    ("pnml", PNML, CAFE),
    ("lola", include_str!("fixtures/cafe.lola"), CAFE),
    ("tpn", WOFLAN, CAFE),
    ("net", include_str!("fixtures/cafe.net"), CAFE),
    ("apt", include_str!("fixtures/cafe.apt"), CAFE),
    ("jsonl", JSON_LINE, CAFE),
    ("json", include_str!("fixtures/cafe.json"), CAFE),
    ("gspan", include_str!("fixtures/cafe.gspan"), "brew(-beans,-café)"),
];

/// `count` lines of JSON, with the nets `n0`, `n1`, ….
pub fn json_lines(count: usize) -> Vec<String> {
    (0..count).map(|index| JSON_LINE.replace("shop", &format!("n{index}"))).collect()
}
