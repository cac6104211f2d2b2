use pspan::labels::{LabelMap, LabelTable};
use pspan::net::{LabelMode, Labels};
use pspan::{Control, Error, Limit, Result};

use super::{collection_of, csv, rewritten, similar};

fn mapped(labels: &Labels, map: impl AsRef<[u8]>) -> Result<Labels> {
    let map = LabelMap::parse(map.as_ref(), "map.csv")?;
    Ok(LabelTable::mapped(&collection_of(&["a"]), labels, &map, &Control::default())?.labels())
}

fn warnings(labels: &Labels, map: &str) -> Vec<String> {
    let map = LabelMap::parse(map.as_bytes(), "map.csv").unwrap();
    LabelTable::mapped(&collection_of(&["a"]), labels, &map, &Control::default()).unwrap().warnings().into()
}

fn refusal(map: impl AsRef<[u8]>) -> String {
    mapped(&Labels::default(), map).unwrap_err().to_string()
}

#[test]
fn a_map_is_read_as_spreadsheets_save_it() {
    const PLAIN: &str = "label,same_as\n\"Tür, groß\",Tür öffnen\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let saved: [Vec<u8>; 12] = [
        "label, same_as\n \"Tür, groß\" ,\t\"Tür öffnen\"\n".into(),
        "\"note\"; \"label\"; \"same_as\"\n; \"Tür, groß\"; Tür öffnen".into(),
        PLAIN.into(),
        format!("\u{feff}{}", PLAIN.replace('\n', "\r\n")).into(),
        PLAIN.replace('\n', "\r").trim_end().into(),
        "LABEL;Nets;Same As\nTür, groß;2;Tür öffnen\n".into(),
        "sep=;\n\"same_as\";\"note\";\"label\"\n\"Tür öffnen\";\"two\nlines\";\"Tür, groß\"\n".into(),
        "Labels, \"final;;\n;;\n\n;label;same_as\n;;\n\n; Tür,  groß ;Tu\u{308}r öffnen;;\nTotal\n".into(),
        format!("{PLAIN}{PLAIN}\"Tür, groß\",\n").into(),
        "label|same_as\nTür, groß|Tür öffnen".into(),
        utf16("\u{feff}label\tsame_as\r\nTür, groß\tTür öffnen\r\n", u16::to_le_bytes),
        utf16(&format!("\u{feff}{PLAIN}"), u16::to_be_bytes),
    ];
    for bytes in saved {
        let labels = mapped(&Labels::default(), &bytes).unwrap();
        assert_eq!(rewritten(&labels, "Tür, groß"), "Tür öffnen", "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_map_in_an_unmarked_encoding_is_refused() {
    let map = "label,same_as\nPrüfen,Testen\n";
    let utf16: Vec<_> = map.replace('ü', "u").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, location) in [(encoding_rs::WINDOWS_1252.encode(map).0.into(), "map.csv:2: "), (utf16, "map.csv: ")] {
        let error = LabelMap::parse(&bytes, "map.csv").unwrap_err().to_string();
        assert!(error.starts_with(location) && error.ends_with("save the file as UTF-8"), "{error}");
    }
}

#[test]
fn a_map_acts_once_and_last_and_never_on_empty_labels() {
    let map = "label,same_as\nA,B\nB,C\n,D\n";
    let labels = mapped(&Labels::default().relabel("x", "").unwrap(), map).unwrap();
    assert_eq!(["Ax", "B", "a", ""].map(|label| rewritten(&labels, label)), ["B", "C", "a", ""]);
    assert_eq!(rewritten(&mapped(&Labels::default().ignore_case(true), map).unwrap(), "a"), "b");
    assert_eq!(rewritten(&mapped(&Labels::new(LabelMode::Places), map).unwrap(), "A"), "");
}

#[test]
fn a_label_that_looks_like_a_formula_stays_text_and_reads_back() {
    let collection = collection_of(&["=sum", "=sum", "'=sum", "= SUM", "'sum", "-go", "go"]);
    let table = csv(&similar(&collection));
    assert!(table.ends_with("\n'=sum,2,\n''=sum,1,'=sum\n'= SUM,1,'=sum\n'sum,1,\n'-go,1,\ngo,1,'-go\n"), "{table}");
    let labels = mapped(&Labels::default(), table).unwrap();
    assert_eq!(["'=sum", "= SUM", "go"].map(|label| rewritten(&labels, label)), ["=sum", "=sum", "-go"]);
}

#[test]
fn two_targets_for_one_label_are_an_error_that_names_both_lines() {
    assert_eq!(
        refusal("Title\r\nlabel,same_as\r\n\r\na,b\r\n\"x\r\ny\",z\r\n\r\na,b\r\na,c\r\n"),
        "map.csv:9: \"a\" is the same as \"b\" on line 4, and as \"c\" on line 9"
    );
    let map = "label,same_as\na,b\nA,c\n";
    assert!(mapped(&Labels::default(), map).is_ok() && mapped(&Labels::default().ignore_case(true), map).is_err());
}

#[test]
fn a_table_that_could_be_misread_is_refused() {
    let cases: [(&[u8], &str); 11] = [
        (b"label,same_as\na, \"b\nc,d\n", "map.csv:2: a quote is never closed"),
        (b"label,same_as\na, \"b\nc, \"d\"\n", "map.csv:2: text follows a closing quote"),
        (b"label,same_as\n\xe4,b\n", "map.csv:2: the text is not valid UTF-8"),
        (b"", "map.csv: no header row has the columns label and same_as"),
        (b"label,nets\na,1\n", "map.csv: no header row"),
        (b"label,same_as,Label\n", "map.csv:1: the header names a column twice"),
        (b"label,same_as\na,b\nc,\"d\ne,f\n", "map.csv:3: a quote is never closed"),
        (b"label,same_as\n\"a\" b,c\n", "map.csv:2: text follows a closing quote"),
        (b"label,same_as\npack, ship,send\n", "map.csv:2: the row has more cells than the header"),
        (b"\xff\xfel\0a", "map.csv: the text is not valid UTF-16LE"),
        (b"PK\x03\x04", "map.csv: this is a workbook"),
    ];
    for (bytes, expected) in cases {
        assert!(refusal(bytes).starts_with(expected), "{}", refusal(bytes));
    }
}

#[test]
fn quotes_within_a_cell_are_text() {
    let labels = mapped(&Labels::default(), "label, same_as\na, \"best\" offer\nb, 5\" nail\n").unwrap();
    assert_eq!(["a", "b"].map(|label| rewritten(&labels, label)), ["\"best\" offer", "5\" nail"]);
}

#[test]
fn short_rows_share_a_warning_and_blank_ones_get_none() {
    assert_eq!(
        warnings(&Labels::default(), "label,nets,same_as,note\na,1,b\n\n,\nc,d\ne,2,\nf\n"),
        ["map.csv:5: the row has fewer cells than the header, and so no same_as (and 1 more such row)"]
    );
}

#[test]
fn a_target_that_is_itself_replaced_gets_a_warning() {
    let said = warnings(&Labels::default(), "label,same_as\nz,y\na,b\nb,c\ny,z\n");
    let expected = r#"map.csv:2: "z" becomes "y", which line 5 replaces by "z"; a map acts once"#;
    assert!(said.len() == 1 && said[0].starts_with(expected) && said[0].ends_with("2 more such rows)"), "{said:?}");

    let ignoring_case = Labels::default().ignore_case(true);
    assert_eq!(warnings(&ignoring_case, "label,same_as\na,b\nB,b\n"), [""; 0]);
    assert_eq!(warnings(&Labels::default(), "label,same_as\na,b\nB,c\n"), [""; 0]);
    assert_eq!(warnings(&ignoring_case, "label,same_as\na,b\nB,c\n").len(), 1);
}

#[test]
fn the_table_steers_neither_a_terminal_nor_a_spreadsheet_and_reads_back() {
    let spellings = ["a\u{1b}[2J\u{202e}", r"a\u{1b}", r"a\u{5c}u{1b}", r"a\u{e9}\", "a;=1+1", "\u{7}=1"];
    let table = csv(&similar(&collection_of(&spellings)));
    assert!(!table.contains(['\u{1b}', '\u{7}', '\u{202e}']) && table.contains("\n\"a;=1+1\",1,"), "{table}");

    let rows = table.lines().skip(1).map(|row| row.split(',').next().unwrap().to_owned() + ",merged\n");
    let labels = mapped(&Labels::default(), rows.fold("label,same_as\n".to_owned(), |map, row| map + &row)).unwrap();
    assert_eq!(spellings.map(|label| rewritten(&labels, label)), ["merged"; 6]);
}

#[test]
fn a_file_past_the_size_limit_is_refused_even_if_it_has_no_length() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(1 << 40).unwrap();
    for path in [huge.path(), "/dev/zero".as_ref()] {
        let error = LabelMap::read(path).unwrap_err().to_string();
        assert!(error.contains("larger than the limit of 64 MiB"), "{error}");
    }
}

#[test]
fn the_rows_of_a_map_are_gathered_within_the_limits() {
    let map = LabelMap::parse(b"label,same_as\na,b\na,c\n", "map.csv").unwrap();
    let control = Control::default();
    control.stop_at(Limit::Memory);
    let outcome = LabelTable::mapped(&collection_of(&["a"]), &Labels::default(), &map, &control);
    assert!(matches!(outcome, Err(Error::Limit(Limit::Memory))));
}
