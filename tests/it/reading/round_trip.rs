//! What pspan writes reads back.

use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};

use super::{nets_of, shape};

#[test]
fn written_nets_read_back_with_all_labels_kinds_and_capacities() {
    let notations = ["a <&\"'> b(-2*p/4,+p,--3*q,!r,?s) (-#1,+#2) bell\u{7}(-q\u{1})", "(-#1) (+#1)", "alone()"];
    let nets: Vec<Net> = notations.iter().map(|notation| notation.parse().unwrap()).collect();
    for format in [Format::Jsonl, Format::Pnml] {
        let mut writer = Writer::new(Vec::new(), format, RunInfo::default()).unwrap();
        writer.nets(&nets).unwrap();
        let read = nets_of("written", writer.finish().unwrap());
        assert_eq!(read.iter().map(shape).collect::<Vec<_>>(), nets.iter().map(shape).collect::<Vec<_>>(), "{format}");
    }
}

#[test]
fn an_arc_kind_is_written_where_each_tool_looks_for_it() {
    let mut writer = Writer::new(Vec::new(), Format::Pnml, RunInfo::default()).unwrap();
    writer.nets(&["t(--p)".parse().unwrap()]).unwrap();
    let text = String::from_utf8(writer.finish().unwrap()).unwrap();
    let kinds = r#" type="inhibitor"><arctype><text>inhibitor</text></arctype><type value="inhibitor"/></arc>"#;
    assert!(text.contains(kinds), "{text}");
}
