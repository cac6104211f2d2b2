//! Extensions that promise a format which the command would not write.

use std::path::Path;

use clap::ArgMatches;
use pspan::output::Format;
use pspan::{Error, Result};

/// Of tables, pictures, documents and models. Any other unknown extension, such as `.out`, gets the default format.
const NEVER_WRITTEN: &str = "xlsx xlsm xls ods tsv parquet feather arrow pkl pickle sqlite npz \
                             png jpg jpeg gif webp tif tiff eps pdf doc docx odt pptx tex yaml yml \
                             xml bpmn bpmn2 sbml sgx apnml tapn lola tpn net apt graphml gexf gml tar tgz 7z bz2 xz";

/// It is wrong usage if the extension of `output` would mislead, and `--format` does not overrule it.
pub fn check(command: &str, arguments: &ArgMatches, output: &Path) -> Result<()> {
    let has_format = matches!(arguments.try_get_one::<Format>("format"), Ok(Some(_)));
    let Some(extension) = output.extension().map(|extension| extension.to_string_lossy().to_lowercase()) else {
        return Ok(());
    };
    if has_format || command == "pack" || output.is_dir() {
        return Ok(());
    }
    let format = Format::of_result_path(output).or_else(|| extension.parse().ok());
    let (is_written, instead) = match command {
        "labels" => (matches!(format, None | Some(Format::Csv | Format::Text)), ".csv"),
        "convert" | "generate" | "plant" => {
            (!matches!(format, Some(Format::Csv | Format::Svmlight)), ".jsonl, .pnml or .dot, or give --format")
        }
        _ => {
            (command == "search" || format != Some(Format::Svmlight), ".csv, .html, .jsonl or .pnml, or give --format")
        }
    };
    if is_written && NEVER_WRITTEN.split(' ').all(|never| never != extension) {
        return Ok(());
    }
    Err(Error::Settings(format!("-o {}: {command} does not write .{extension} files; use {instead}", output.display())))
}
