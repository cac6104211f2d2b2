//! Errors name their cause, and a kind of warning comes once.

use assert_cmd::cargo::cargo_bin_cmd;

use super::archives::{gzip, zip};
use super::bpmn::{elements, process};
use super::samples::{BPMN, JSON_LINE, PNML, SBML, WOFLAN, json_lines};
use super::{Folder, assert_passed_over, assert_refused, names};

#[test]
fn each_kind_of_warning_comes_once_with_its_count() {
    let probability = "<pnml><net><place id='p'/><transition id='t'/>\
                       <arc source='p' target='t'><inscription>0.5</inscription></arc></net></pnml>";
    for (name, content, start) in [
        ("a.xml", b"<sbml level='2'><model/></sbml>".to_vec(), "passed over 3 models with no transition"),
        ("a.pnml", probability.into(), "took inscriptions between 0 and 1 for probabilities in 3 files"),
        ("a.apt", b".places p .transitions t".into(), "found no `.flows`, and so no arcs, in 3 files"),
        ("a.pnml", b"<board><net/></board>".into(), "passed over 3 files of other XML"),
        ("a.7z", b"7z\xbc\xaf".into(), "passed over 3 files packed with 7z"),
        ("manifest.pspan", vec![0], "passed over 3 reservoirs"),
    ] {
        let add = |folder: Folder, copy| folder.with(&format!("{copy}/{name}"), &content);
        let warnings = (0..3).fold(Folder::new().with("z.tpn", WOFLAN), add).read().unwrap().1.warnings;
        assert!(matches!(&warnings[..], [one] if one.starts_with(start) && one.contains("such as 0")), "{warnings:?}");
    }
}

#[test]
fn a_choreography_is_named() {
    let with = |content: &str, body: &str| {
        process(body).replace("</process>", &format!("</process><choreography>{content}</choreography>"))
    };
    let warnings = |text| Folder::new().with("a.bpmn", text).read().unwrap().1.warnings;
    assert_passed_over("a.bpmn:2", with("<choreographyTask id='c'/>", ""), "is a choreography");
    let warning = "left out 1 choreography: a.bpmn:2: only processes are read";
    assert_eq!(warnings(with("<choreographyTask id='c'/>", &elements("task:a"))), [warning]);
    assert!(warnings(with("<participant id='p'/>", &elements("task:a"))).is_empty());
}

#[test]
fn escaped_xml_is_named() {
    let escaped = |text: &str| text.replace('<', "&lt;").replace('>', "&gt;");
    assert_refused("a.bpmn:1", escaped(BPMN), "is escaped");
    assert_refused("a.xml:1", escaped(SBML).replace('"', "&quot;"), "is escaped");
    assert_refused("a.pnml:1", escaped(PNML), "is escaped");
    assert_refused("a.xml:1", escaped(PNML), "is escaped");
    assert_refused("a.bpmn:2", BPMN.replace('"', "\\\""), "is escaped");
}

#[test]
fn a_bare_ampersand_is_named() {
    for text in ["salt & pepper", "salt & pepper; oil", "R&D", "a &; b"] {
        assert_refused("a.bpmn:2", process(&format!("<task id='a' name='{text}'/>")), "must be written `&amp;`");
        let net = format!("<pnml><net><place id='p'><name>{text}</name></place></net></pnml>");
        assert_refused("a.pnml:1", net, "must be written `&amp;`");
    }
}

#[test]
fn an_unbalanced_quote_is_not_taken_for_a_cut() {
    let cause = "a quote in the tag \"b:userTask\" is not closed";
    for text in [
        BPMN.replace("brew café\"", "brew café"),
        BPMN.replace("brew café", "brew 5\" café"),
        BPMN.replace("brew café\"", "brew café").replace("id=\"f3\"", "id=\"f3"),
    ] {
        assert_refused("a.bpmn:6", text, cause);
    }
    assert_refused("a.bpmn:6", &BPMN[..BPMN.find(" café").unwrap()], "cut off");
    assert_refused("a.jsonl:1", JSON_LINE.replacen("shop\"", "shop", 1), "a quote on this line is not closed");
    assert_refused("a.tpn:1", "place \"p;\ntrans t;\n", "a quote is not closed");
}

#[test]
fn a_saved_web_page_is_named() {
    let page = "<!DOCTYPE html>\n<html lang=en><body>Sign in<br></body></html>";
    assert_passed_over("a.xml", page, "web page (HTML)");
    assert_passed_over("a.json", page.to_uppercase(), "web page (HTML)");
    assert_refused("a.bpmn", page, "web page (HTML)");
    assert_refused("a.lola", page, "web page (HTML)");
}

#[test]
fn cobra_and_tudataset_are_named_with_a_way_out() {
    let long =
        format!("{{\"id\": \"yeast\", \"metabolites\": [{}{{}}], \"reactions\": []}}", "{\"id\": \"m\"},".repeat(9000));
    for (name, text, words) in [
        ("a.json", long.as_str(), ["COBRA", "as SBML"]),
        ("a.json", "{\"reactions\": [{\"metabolites\": {}}]}", ["COBRA", "as SBML"]),
        ("TREES_A.txt", "1, 2\n2, 1\n", ["TUDataset", "gSpan"]),
        ("TREES_graph_indicator.txt", "1\n1\n", ["TUDataset", "gSpan"]),
    ] {
        for input in ["set", &format!("set/{name}")] {
            let error = Folder::new().with(&format!("set/{name}"), text).read_paths(&[input], false).unwrap_err();
            assert!(words.iter().all(|word| error.contains(word)), "{error}");
        }
    }
    let (nets, report) = Folder::new().with("plan_A.txt", "First, brew.").with("z.tpn", WOFLAN).read().unwrap();
    assert_eq!((names(&nets), report.warnings.len()), (vec!["z.tpn"], 0));
}

#[test]
fn nets_that_are_kept_from_a_damaged_file_are_not_called_skipped() {
    let mut damaged = gzip(json_lines(3).concat());
    *damaged.iter_mut().nth_back(6).unwrap() ^= 1;
    let folder = Folder::new().with("x.zip", zip(&[("a.jsonl.gz", &damaged), ("b.pnml", b"<pnml")]));
    let output =
        cargo_bin_cmd!("pspan").current_dir(folder.path("")).args(["info", "x.zip", "--skip-invalid"]).output();
    let said = String::from_utf8(output.unwrap().stderr).unwrap();
    let starts = [
        "warning: kept what could be read of x.zip/a.jsonl.gz: its closing checksum",
        "warning: skipped x.zip/b.pnml:1: ",
        "summed up 3 nets (1 file read, 1 skipped, 1 damaged)",
    ];
    assert!(
        said.lines().count() == 3 && said.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{said}"
    );
}

#[test]
fn a_bad_file_in_a_folder_names_the_way_to_go_on() {
    let folder = Folder::new().with("m/a.bpmn", &BPMN[..300]).with("m/b.pnml", PNML);
    for (arguments, is_named) in
        [("info m", true), ("pack m -o r", true), ("info m/a.bpmn", false), ("search m m/b.pnml", false)]
    {
        let output = cargo_bin_cmd!("pspan").current_dir(folder.path("")).args(arguments.split(' ')).output();
        let said = String::from_utf8(output.unwrap().stderr).unwrap();
        assert!(said.starts_with("error: m/a.bpmn:5: ") && said.contains("--skip-invalid") == is_named, "{said}");
    }
}
