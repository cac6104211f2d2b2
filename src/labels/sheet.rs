//! A table as spreadsheets save it: any common encoding and delimiter, with a header somewhere near the top.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// What is wrong with a table, and on which line.
pub(super) type SheetError = (Option<u64>, String);

/// The text of a file in UTF-8 or UTF-16, or none if it is in some legacy code page.
pub(super) fn unicode_text(bytes: &[u8]) -> Result<Option<Cow<'_, str>>, SheetError> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err((None, "this is a workbook: save the sheet as CSV".into()));
    }
    let (encoding, bytes) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, mark)), _) => (encoding, &bytes[mark..]),
        (None, [1..=255, 0, _, 0, ..]) => (UTF_16LE, bytes),
        (None, [0, 1..=255, 0, _, ..]) => (UTF_16BE, bytes),
        (None, _) => return Ok(str::from_utf8(bytes).ok().map(Cow::from)),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Some).ok_or_else(|| (None, format!("its {} is malformed or cut off", encoding.name())))
}

/// The texts that a file in a legacy code page may be, the likeliest first.
pub(super) fn legacy_texts(bytes: &[u8]) -> impl Iterator<Item = (&'static Encoding, Cow<'_, str>)> {
    const COMMON: &str = "windows-1252 macintosh windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 \
        windows-1256 windows-1257 windows-874 shift_jis gbk big5 euc-kr";
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let likeliest = detector.guess(None, Utf8Detection::Deny);
    let others = COMMON.split(' ').filter_map(|name| Encoding::for_label(name.as_bytes()));
    let encodings = [likeliest].into_iter().chain(others.filter(move |&other| other != likeliest));
    encodings
        .filter_map(|encoding| Some((encoding, encoding.decode_without_bom_handling_and_without_replacement(bytes)?)))
}

/// The cells of `columns` in each row below the header, with the row's line.
pub(super) fn rows(text: &str, columns: [&str; 2]) -> Result<Vec<(u64, [String; 2])>, SheetError> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let header = find_header(&text, columns)?;
    let body = &text[header.offset..];
    let mut records = reader(body, header.delimiter).into_records().map_while(Result::ok).peekable();
    let (mut rows, mut line, mut counted) = (Vec::new(), header.line, 0);
    let start_of = |record: &csv::StringRecord| record.position().map_or(0, |position| position.byte() as usize);
    records.next();
    while let Some(record) = records.next() {
        // A record begins with the empty lines before it.
        let end = records.peek().map_or(body.len(), start_of);
        let source = body[start_of(&record)..end].trim_start_matches('\n');
        line += body[counted..end - source.len()].matches('\n').count() as u64;
        counted = end - source.len();
        check_quotes(source, header.delimiter).map_err(|cause| (Some(line), cause.into()))?;
        if record.iter().skip(header.width).any(|cell| !cell.trim().is_empty()) {
            let cause = "the row has more cells than the header: put quotes around a label that holds the delimiter";
            return Err((Some(line), cause.into()));
        }
        let cells = header.positions.map(|position| record.get(position).unwrap_or_default());
        // Tables that were joined end to end repeat their header.
        if !cells.iter().zip(columns).all(|(cell, column)| is_heading(cell, column)) {
            rows.push((line, cells.map(String::from)));
        }
    }
    Ok(rows)
}

struct SheetHeader {
    line: u64,
    offset: usize,
    delimiter: u8,
    positions: [usize; 2],
    width: usize,
}

fn find_header(text: &str, columns: [&str; 2]) -> Result<SheetHeader, SheetError> {
    /// A title takes a few lines. Building a reader for each line of some other, huge file would take long.
    const LINES_SEARCHED: u64 = 1000;
    let mut offset = 0;
    for (line, content) in (1..=LINES_SEARCHED).zip(text.split_inclusive('\n')) {
        for delimiter in *b",;\t|" {
            let Some(Ok(cells)) = reader(content, delimiter).into_records().next() else { continue };
            let found = |column| (0..cells.len()).filter(|&at| is_heading(&cells[at], column)).collect::<Vec<_>>();
            match columns.map(found).each_ref().map(Vec::as_slice) {
                [&[first], &[second]] => {
                    return Ok(SheetHeader { line, offset, delimiter, positions: [first, second], width: cells.len() });
                }
                [[_, ..], [_, ..]] => return Err((Some(line), "the header names a column twice".into())),
                _ => {}
            }
        }
        offset += content.len();
    }
    Err((None, format!("no header row has the columns {} and {}", columns[0], columns[1])))
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// `Same As` is `same_as`.
fn is_heading(cell: &str, column: &str) -> bool {
    let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase();
    letters(cell) == letters(column)
}

/// The `csv` crate accepts any quoting, so one stray quote would silently swallow the rows after it.
fn check_quotes(row: &str, delimiter: u8) -> Result<(), &'static str> {
    let (delimiter, mut rest) = (char::from(delimiter), row);
    loop {
        if let Some(quoted) = rest.strip_prefix('"') {
            rest = quoted;
            loop {
                (_, rest) = rest.split_once('"').ok_or("a quote is never closed")?;
                let Some(escaped) = rest.strip_prefix('"') else { break };
                rest = escaped;
            }
            if !rest.split(delimiter).next().is_some_and(|after| after.trim().is_empty()) {
                return Err("text follows a closing quote: put the whole cell in quotes, and double those inside it");
            }
        }
        let Some((_, next)) = rest.split_once(delimiter) else { return Ok(()) };
        rest = next;
    }
}
