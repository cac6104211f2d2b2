use std::path::Path;

use pspan::collection::Collection;
use pspan::mine::{Options, Selection, mine};
use pspan::output::{Format, RunInfo, Writer};
use pspan::pattern::Pattern;
use pspan::{Control, Error, MinSupport};

use super::net;

/// One transition with this label, in two nets.
fn pattern(label: &str, occurrences: bool) -> Pattern {
    let nets = ["=one", "two, \"2\""].map(|name| {
        let mut net = net("a(+p)");
        (net.name, net.transitions[0].label) = (name.into(), label.into());
        net
    });
    let mut options = Options::new(MinSupport::nets(2));
    (options.selection, options.occurrences) = (Selection::Closed, occurrences);
    mine(&Collection::from_nets(&nets).unwrap(), &options, &Control::default()).unwrap().to_vec().unwrap().remove(0)
}

fn written(format: Format, info: RunInfo, patterns: &[Pattern]) -> String {
    let mut writer = Writer::new(Vec::new(), format, info).unwrap();
    writer.patterns(patterns).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn a_label_stays_text_in_a_spreadsheet() {
    for (label, cells) in [
        ("=SUM(A1)", "'=SUM(A1),'=SUM(A1) -> (p)"),
        ("@a", "'@a,'@a -> (p)"),
        ("-1", "'-1,'-1 -> (p)"),
        ("café, au lait", r#""café, au lait","café, au lait -> (p)""#),
        ("a;=1+1", r#""a;=1+1","a;=1+1 -> (p)""#),
    ] {
        let pattern = pattern(label, false);
        let expected = format!("\u{feff}id,support,size,labels,structure\n{},2,1,{cells}\n", pattern.id);
        assert_eq!(written(Format::Csv, RunInfo::default(), &[pattern]), expected);
    }
}

#[test]
fn a_pattern_without_labels_is_known_by_its_structure() {
    let mut pattern = pattern("", false);
    pattern.net = net("(-2*#1,--#3,+#2) (+#1)");
    let row = format!(r#"{},2,2, | ,"(no label) -> [#1] | (no label) 2*[#1] -> (#2); inhibitor (#3)""#, pattern.id);
    assert_eq!(written(Format::Csv, RunInfo::default(), &[pattern]).lines().nth(1), Some(&*row));
}

#[test]
fn occurrences_get_a_row_each() {
    let pattern = pattern("a", true);
    let id = pattern.id;
    let rows = format!("{id},2,1,a,'=one,t0,a -> (p)\n{id},2,1,a,\"two, \"\"2\"\"\",t0,a -> (p)\n");
    let table = written(Format::Csv, RunInfo::default(), &[pattern]);
    assert_eq!(table, format!("\u{feff}id,support,size,labels,net,transitions,structure\n{rows}"));
}

#[test]
fn an_empty_table_has_the_columns_that_were_announced() {
    let mut info = RunInfo::default();
    info.counts_occurrences = true;
    assert_eq!(
        written(Format::Csv, info, &[]),
        "\u{feff}id,support,size,labels,net,transitions,occurrences,structure\n"
    );
}

#[test]
fn csv_is_for_results_alone() {
    let path = Path::new("table.CSV");
    assert_eq!((Format::of_result_path(path), Format::of_path(path)), (Some(Format::Csv), None));
    let mut writer = Writer::new(Vec::new(), Format::Csv, RunInfo::default()).unwrap();
    assert!(matches!(writer.nets(&[net("a(+p)")]), Err(Error::Settings(_))));
}

#[test]
fn formats_for_people_say_that_a_list_holds_only_examples() {
    let mut pattern = pattern("a", true);
    for format in [Format::Text, Format::Dot, Format::Netgraph] {
        assert!(!written(format, RunInfo::default(), std::slice::from_ref(&pattern)).contains("more net"));
    }
    pattern.occurrences.as_mut().unwrap().truncate(1);
    for format in [Format::Text, Format::Dot, Format::Netgraph] {
        assert!(written(format, RunInfo::default(), std::slice::from_ref(&pattern)).contains("and in 1 more net\n"));
    }
}
