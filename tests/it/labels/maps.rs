use pspan::labels::{LabelMap, LabelTable};
use pspan::net::{LabelMode, Labels};
use pspan::{Control, Result};

use super::{collection_of, csv, rewritten, similar};

fn mapped(labels: &Labels, map: impl AsRef<[u8]>) -> Result<Labels> {
    let map = LabelMap::parse(map.as_ref(), "map.csv")?;
    Ok(LabelTable::mapped(&collection_of(&["a"]), labels, &map, &Control::default())?.labels())
}

fn refusal(map: impl AsRef<[u8]>) -> String {
    mapped(&Labels::default(), map).unwrap_err().to_string()
}

#[test]
fn a_map_is_read_as_spreadsheets_save_it() {
    const PLAIN: &str = "label,same_as\n\"Tür, groß\",Tür öffnen\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let saved: [Vec<u8>; 12] = [
        PLAIN.into(),
        format!("\u{feff}{}", PLAIN.replace('\n', "\r\n")).into(),
        PLAIN.replace('\n', "\r").trim_end().into(),
        "LABEL;Nets;Same As\nTür, groß;2;Tür öffnen\n".into(),
        "sep=;\n\"same_as\";\"note\";\"label\"\n\"Tür öffnen\";\"two\nlines\";\"Tür, groß\"\n".into(),
        "Labels, \"final;;\n;;\n\n;label;same_as\n;;\n\n; Tür,  groß ;Tu\u{308}r öffnen;;\nTotal\n".into(),
        format!("{PLAIN}{PLAIN}\"Tür, groß\",\n").into(),
        "label|same_as\nTür, groß|Tür öffnen".into(),
        utf16("\u{feff}label\tsame_as\r\nTür, groß\tTür öffnen\r\n", u16::to_le_bytes),
        utf16(PLAIN, u16::to_le_bytes),
        utf16(PLAIN, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(PLAIN).0.into(),
    ];
    for bytes in saved {
        let labels = mapped(&Labels::default(), &bytes).unwrap();
        assert_eq!(rewritten(&labels, "Tür, groß"), "Tür öffnen", "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_legacy_code_page_is_the_one_that_fits_the_input() {
    let cases = [
        (encoding_rs::WINDOWS_1251, "Счёт"),
        (encoding_rs::WINDOWS_1250, "Złóż"),
        (encoding_rs::WINDOWS_1252, "Prüfen"),
        (encoding_rs::MACINTOSH, "Prüfen"),
        (encoding_rs::SHIFT_JIS, "確認"),
    ];
    for (encoding, label) in cases {
        let bytes = encoding.encode(&format!("label,same_as\n{label},{label}!\n")).0.into_owned();
        let map = LabelMap::parse(&bytes, "map.csv").unwrap();
        let table =
            LabelTable::mapped(&collection_of(&[label]), &Labels::default(), &map, &Control::default()).unwrap();
        assert_eq!(rewritten(&table.labels(), label), format!("{label}!"));
        assert_eq!(table.warnings(), [format!("map.csv: not UTF-8, so read as {}", encoding.name())]);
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
    let cases: [(&[u8], &str); 8] = [
        (b"", "map.csv: no header row has the columns label and same_as"),
        (b"label,nets\na,1\n", "map.csv: no header row"),
        (b"label,same_as,Label\n", "map.csv:1: the header names a column twice"),
        (b"label,same_as\na,b\nc,\"d\ne,f\n", "map.csv:3: a quote is never closed"),
        (b"label,same_as\n\"a\" b,c\n", "map.csv:2: text follows a closing quote"),
        (b"label,same_as\npack, ship,send\n", "map.csv:2: the row has more cells than the header"),
        (b"\xff\xfel\0a", "map.csv: its UTF-16LE is malformed or cut off"),
        (b"PK\x03\x04", "map.csv: this is a workbook"),
    ];
    for (bytes, expected) in cases {
        assert!(refusal(bytes).starts_with(expected), "{}", refusal(bytes));
    }
}
