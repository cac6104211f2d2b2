//! Standard input.

use assert_cmd::cargo::cargo_bin_cmd;

use super::archives::{gzip, zip};
use super::samples::{ALL, PNML, json_lines};

/// The output of `convert`, or its complaint.
fn convert(input: impl Into<Vec<u8>>) -> Result<String, String> {
    let output =
        cargo_bin_cmd!("pspan").args(["convert", "-", "--format", "jsonl"]).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn every_format_is_recognised_on_standard_input() {
    for (extension, text, _) in ALL {
        assert!(convert(text).unwrap().contains(r#""label":"café""#), "{extension}");
    }
}

#[test]
fn compressed_text_and_archives_may_be_piped() {
    let lines = json_lines(1000).concat();
    assert_eq!(convert(gzip(&lines)), Ok(lines));
    assert!(convert(zip(&[("a.pnml", PNML.as_bytes())])).unwrap().starts_with(r#"{"name":"stdin/a.pnml""#));
}

#[test]
fn empty_or_bad_standard_input_is_named() {
    assert!(convert("").unwrap_err().contains("stdin: no nets found"));
    assert!(convert(&PNML[..200]).unwrap_err().contains("stdin:5: the file is cut off"));
}
