//! CSV files with one Signavio model a row.

use serde_json::json;

use super::archives::gzip;
use super::samples::{SIGNAVIO, SIGNAVIO_TABLE};
use super::signavio::{diagram, shape};
use super::{Folder, names, nets_of, on_threads};

const HEADER: &str = "Name,Model ID,Model JSON,Description\n";

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// One line, with the model `m{index}`, whose one task is `t{index}`.
fn row(index: usize) -> String {
    let json = diagram("bpmn2.0", &[shape("Task", &format!("t{index}"), &[])]);
    format!("order,m{index},{},fine\n", quoted(&json.to_string()))
}

#[test]
fn each_row_of_bpmn_is_a_net_and_one_warning_counts_the_others() {
    let (nets, report) = Folder::new().with("a.csv", SIGNAVIO_TABLE).read_paths(&["a.csv"], false).unwrap();
    assert_eq!((names(&nets), report.files), (vec!["a.csv#m1", "a.csv#m3"], 1));
    assert_eq!(nets[0].transitions[0].label, "brew café");
    let warning = "passed over 1 model in another notation than BPMN 2.0: \
                   a.csv:4: the model \"m2\": its notation is \"epc\", and only BPMN 2.0 is read";
    assert_eq!(report.warnings, [warning]);
}

#[test]
fn a_row_gives_the_net_of_its_json_however_the_table_is_written() {
    let mut expected = nets_of("a.json", SIGNAVIO);
    expected[0].name = "a.csv#m".into();
    let json = quoted(SIGNAVIO);
    for table in [
        format!("Model ID,Model JSON\nm,{json}"),
        format!("\u{feff}\"Model JSON\",\"Model ID\"\r\n{json},\"m\"\r\n,\r\n\r\n"),
        format!("\nmodel id;Model JSON;Name\nm;{json};a,b\n"),
        format!("\tModel ID\tModel JSON\n0\tm\t{json}\n"),
        format!("sep=;\r\nOur models\r\nModel ID;Model JSON\r\nm;{json}\r\n"),
        format!("model_id,MODEL_JSON\nm,{json}"),
        format!("Model ID,Model JSON\rm,{json}\r"),
        format!("Model JSON,Model ID\r\n{json},m\r\n"),
    ] {
        assert_eq!(nets_of("a.csv", table), expected);
    }
}

#[test]
fn an_empty_diagram_does_not_fail_a_table_that_is_given() {
    let empty = |notation| format!("x,e,{},\n", quoted(&diagram(notation, &[]).to_string()));
    let table = [HEADER, &empty("bpmn2.0"), &empty("dmn-1.0"), &row(0), &empty("bpmn2.0")].concat();
    let (nets, report) = Folder::new().with("a.csv", table).read_paths(&["a.csv"], false).unwrap();
    assert_eq!(names(&nets), ["a.csv#m0"]);
    assert!(
        report.warnings[0].starts_with("passed over 2 models with no transition, such as a.csv:2: the model \"e\"")
    );
    assert!(report.warnings[1].starts_with("passed over 1 model in another notation"));
}

#[test]
fn a_broken_row_is_named_by_its_line_and_id_and_costs_no_other() {
    let bad = row(1);
    for (broken, cause) in [
        (format!("{}\n", &bad[..60]), "cut off"),
        (bad.replacen("\"\"", "\"", 1), "not doubled"),
        (bad.replace("fine", "\"fine"), "not closed"),
        (bad.replacen(':', ";", 1), "bad JSON"),
        ("order,m1,,\n".into(), "`Model JSON` is empty"),
        ("order,m1\n".into(), "`Model JSON` is empty"),
    ] {
        let folder = Folder::new().with("a.csv", [HEADER, &row(0), &broken, &row(2)].concat());
        let error = folder.read_paths(&["a.csv"], false).unwrap_err();
        assert!(error.starts_with("a.csv:3: the model \"m1\": ") && error.contains(cause), "{error}");
        for input in ["a.csv", ""] {
            assert_eq!(folder.read_paths(&[input], false).unwrap_err(), error);
            let (nets, report) = folder.read_paths(&[input], true).unwrap();
            assert_eq!((names(&nets), report.skipped.len()), (vec!["a.csv#m0", "a.csv#m2"], 1), "{cause}");
        }
    }
}

#[test]
fn a_table_that_ends_inside_a_row_is_cut_off() {
    let last = row(1);
    for end in 1..last.find(",fine").unwrap() {
        let table = [HEADER, &row(0), &last[..end]].concat();
        let error = Folder::new().with("a.csv", table).read_paths(&["a.csv"], false).unwrap_err();
        assert!(error.starts_with("a.csv:3: ") && error.contains("cut off"), "{error}");
    }
}

#[test]
fn it_makes_no_difference_where_a_long_table_is_cut_into_pieces() {
    // Cells that hold line breaks, JSON and whole rows, beside rows with a quote too few or too many.
    let lookalike = quoted(&format!("{{\n{}{}", row(9999), json!({"a": ",\"{"})));
    let variant = |index: usize| match index % 7 {
        0 => row(index).replace("fine", &lookalike),
        1 => row(index).replace("order", &lookalike),
        2 => row(index).replace("order", "5\" disk"),
        3 => row(index).replace("},", "},\n"),
        4 => format!("{}\n", &row(index)[..40]),
        _ => row(index),
    };
    let table = HEADER.to_owned() + &(0..1400).map(variant).collect::<String>();
    let expected: Vec<_> = (0..1400).filter(|index| index % 7 != 4).map(|index| format!("a#m{index}")).collect();
    let read = |threads, bytes: &[u8]| on_threads(threads, || Folder::new().with("a", bytes).read_skipping());
    let (nets, skipped) = read(1, table.as_bytes());
    assert_eq!((names(&nets), skipped.len()), (expected.iter().map(String::as_str).collect(), 200));
    assert_eq!(read(5, table.as_bytes()), (nets.clone(), skipped.clone()));
    assert_eq!(read(3, &gzip(&table)), (nets, skipped));
}
