use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};
use tempfile::{TempDir, tempdir};

const NETS: [&str; 3] = [
    "Pack parcel(+box) Ship parcel(-box)",
    "pack the parcels(+Box) Ship parcel(-Box)",
    "Pack parcel(+box) parcel shipped(-box)",
];

fn write_nets(path: &Path, nets: &[&str]) {
    let mut writer = Writer::new(Vec::new(), Format::Jsonl, RunInfo::default()).unwrap();
    writer.nets(&nets.iter().map(|net| net.parse().unwrap()).collect::<Vec<Net>>()).unwrap();
    fs::write(path, writer.finish().unwrap()).unwrap();
}

fn folder() -> TempDir {
    let dir = tempdir().unwrap();
    write_nets(&dir.path().join("nets.jsonl"), &NETS);
    dir
}

/// Standard output and standard error.
fn pspan(dir: &TempDir, line: &str, status: i32) -> (String, String) {
    let run = cargo_bin_cmd!("pspan").current_dir(dir).args(line.split(' ')).assert().code(status);
    [&run.get_output().stdout, &run.get_output().stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned()).into()
}

#[test]
fn similar_labels_stand_for_the_map_that_labels_writes() {
    let dir = folder();
    assert!(pspan(&dir, "labels nets.jsonl -o map.csv", 0).1.contains(": 6 labels in 3 groups"));
    for command in ["mine nets.jsonl --min-support 3", "search nets.jsonl nets.jsonl", "convert nets.jsonl"] {
        let (merged, summary) = pspan(&dir, &format!("{command} --similar-labels"), 0);
        assert!(merged.contains("Pack parcel") && !merged.contains("pack the parcels"), "{merged}");
        assert!(summary.contains("3 labels merged") && !summary.contains("hint"), "{summary}");
        assert_eq!(merged, pspan(&dir, &format!("{command} --label-map map.csv"), 0).0);
    }
    assert_eq!(pspan(&dir, "mine nets.jsonl --min-support 3 --similar-labels --count", 0).0, "3\n");
    assert!(pspan(&dir, "mine nets.jsonl --min-support 3", 0).1.contains("--similar-labels merges them"));
}

#[test]
fn a_search_finds_a_spelling_that_no_net_has() {
    let dir = folder();
    write_nets(&dir.path().join("wanted.jsonl"), &["PARCEL_PACKING(+boxes)"]);
    let (found, _) = pspan(&dir, "search wanted.jsonl nets.jsonl --similar-labels --format jsonl", 0);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&found).unwrap()["support"], 3);
}

#[test]
fn a_doubtful_map_gets_a_warning_and_a_bad_one_an_error() {
    let dir = folder();
    fs::write(dir.path().join("other.csv"), "label,same_as\nWeigh,Pack parcel\n,box\n").unwrap();
    let (_, warnings) = pspan(&dir, "convert nets.jsonl --label-map other.csv --quiet", 0);
    assert!(warnings.contains("other.csv:3: the row has no label") && warnings.contains("matches no label"));
    fs::write(dir.path().join("idle.csv"), "label,same_as\nWeigh,\n").unwrap();
    assert_eq!(pspan(&dir, "convert nets.jsonl --label-map idle.csv --quiet", 0).1, "");
    assert!(pspan(&dir, "convert missing.jsonl --label-map missing.csv", 1).1.contains("missing.csv"));
    pspan(&dir, "convert nets.jsonl --label-map other.csv --similar-labels", 2);
}

#[test]
fn a_table_that_is_written_again_keeps_what_was_typed_into_it() {
    let dir = folder();
    let map = dir.path().join("map.csv");
    // A synonym, a merge that was undone, a label that has gone, and a leader that has since been overtaken.
    let typed = "label;same_as\nShip parcel;Send\nBox;\nbox;\nWeigh;Send\npack the parcels;\n";
    fs::write(&map, typed).unwrap();
    let expected = "\u{feff}label,nets,same_as\n\
                    pack the parcels,1,\nPack parcel,2,pack the parcels\n\
                    Ship parcel,2,Send\nparcel shipped,1,Send\nWeigh,0,Send\n\
                    box,2,\nBox,1,\n";
    for _run in 0..2 {
        pspan(&dir, "labels nets.jsonl -o map.csv", 0);
        assert_eq!(fs::read_to_string(&map).unwrap(), expected);
    }

    for broken in ["label,same_as\n\"Ship parcel,Send\n", "label,synonym\nShip parcel,Send\n"] {
        fs::write(&map, broken).unwrap();
        assert!(pspan(&dir, "labels nets.jsonl -o map.csv", 1).1.contains("mend it"));
        assert_eq!(fs::read_to_string(&map).unwrap(), broken);
    }
}

#[test]
fn a_table_that_is_written_again_keeps_further_columns() {
    let dir = folder();
    let map = dir.path().join("map.csv");
    let typed = "Owner;label;nets;same_as;;\nAnn;Box;9;;\"crate,\nor \"\"case\"\"\";\nBo;Box;;;;\n\
                 ;Weigh;;Box;=1+1;\nCy;;;;;\nOwner;label;nets;same_as;;\n";
    fs::write(&map, typed).unwrap();
    for _run in 0..2 {
        pspan(&dir, "labels nets.jsonl -o map.csv", 0);
        let table = fs::read_to_string(&map).unwrap();
        assert!(table.starts_with("\u{feff}label,nets,same_as,Owner,\n") && table.ends_with("\n,,,Cy,\n"), "{table}");
        for row in ["Box,1,,Ann | Bo,\"crate,\nor \"\"case\"\"\"", "Weigh,0,Box,,=1+1", "Ship parcel,2,,,"] {
            assert!(table.contains(&format!("\n{row}\n")), "{table}");
        }
    }
}
