//! The encoding of a table. A short file does not give its code page away, so the texts that it is about decide.

use std::borrow::Cow;
use std::cmp::Reverse;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::SheetError;
use super::records::Records;

const COMMON_CODE_PAGES: &str = "windows-1252 macintosh windows-1250 windows-1251 windows-1253 windows-1254 \
    windows-1255 windows-1256 windows-1257 windows-874 shift_jis gbk big5 euc-kr";

/// About as much of a file is decoded in every code page.
const SAMPLED_BYTES: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(super) enum SheetText {
    Unicode(String),
    Legacy(LegacyText),
}

impl SheetText {
    pub fn of(mut bytes: Vec<u8>) -> Result<Self, SheetError> {
        let (encoding, mark) = match (Encoding::for_bom(&bytes), &bytes[..]) {
            (Some(marked), _) => marked,
            (None, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..]) => {
                return Err((None, "this is a workbook: save the sheet as CSV".into()));
            }
            (None, [1..=255, 0, _, 0, ..]) => (UTF_16LE, 0),
            (None, [0, 1..=255, 0, _, ..]) => (UTF_16BE, 0),
            (None, _) => {
                let legacy = |error: std::string::FromUtf8Error| Self::Legacy(LegacyText(error.into_bytes()));
                return Ok(String::from_utf8(bytes).map_or_else(legacy, Self::Unicode));
            }
        };
        bytes.drain(..mark);
        let text = if encoding == UTF_8 {
            String::from_utf8(bytes).ok()
        } else {
            decode(&bytes, encoding).map(Cow::into_owned)
        };
        text.map(Self::Unicode).ok_or_else(|| (None, format!("its {} is malformed or cut off", encoding.name())))
    }
}

/// Text in some code page that extends ASCII.
#[derive(Clone, Debug)]
pub(super) struct LegacyText(Vec<u8>);

impl LegacyText {
    /// The first bytes, with what is ASCII in them intact.
    pub fn head(&self, len: usize) -> Cow<'_, str> {
        encoding_rs::mem::decode_latin1(&self.0[..len.min(self.0.len())])
    }

    /// Each code page, the likeliest first, with the cells of some rows that depend on it.
    pub fn readings(&self, delimiter: char) -> Vec<(&'static Encoding, Vec<String>)> {
        let sample = self.sample();
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, true);
        let likeliest = detector.guess(None, Utf8Detection::Deny);
        let others = COMMON_CODE_PAGES.split_whitespace().filter_map(|name| Encoding::for_label(name.as_bytes()));
        let read = |code_page| {
            let mut cells = Vec::new();
            for line in decode(&sample, code_page)?.lines() {
                // A line may be a part of a row, which then lends fewer cells.
                let _ =
                    Records::new(line, delimiter).read_row(|_, cell| cells.push(super::cell_text(&cell).into_owned()));
            }
            cells.retain(|cell| !cell.is_ascii());
            Some((code_page, cells))
        };
        [likeliest].into_iter().chain(others.filter(|&other| other != likeliest)).filter_map(read).collect()
    }

    /// The text in the code page that makes most cells known ones.
    pub fn decode(&self, delimiter: char, is_known: impl Fn(&str) -> bool) -> (&'static Encoding, Cow<'_, str>) {
        let mut readings = self.readings(delimiter);
        readings.sort_by_cached_key(|(_, cells)| Reverse(cells.iter().filter(|cell| is_known(cell)).count()));
        let decoded = readings.into_iter().find_map(|(code_page, _)| Some((code_page, decode(&self.0, code_page)?)));
        decoded.expect("any bytes are text in windows-1252")
    }

    /// Lines that are not ASCII, from all over the file.
    fn sample(&self) -> Vec<u8> {
        let is_doubtful = |line: &&[u8]| !line.is_ascii() && line.len() < SAMPLED_BYTES;
        let lines = || self.0.split(|byte| b"\r\n".contains(byte)).filter(is_doubtful);
        let step = 1 + lines().map(<[u8]>::len).sum::<usize>() / SAMPLED_BYTES;
        lines().step_by(step).flat_map(|line| line.iter().chain(b"\n")).copied().collect()
    }
}

fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}
