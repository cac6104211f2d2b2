//! Turns any file's bytes into UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding that a byte-order mark names, or that the zero bytes of UTF-16 give away.
pub(super) fn marked(head: &[u8]) -> Option<&'static Encoding> {
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match *head {
        [a, 0, b, 0, c, 0, ..] if [a, b, c].into_iter().all(is_text) => Some(UTF_16LE),
        [0, a, 0, b, 0, c, ..] if [a, b, c].into_iter().all(is_text) => Some(UTF_16BE),
        _ => Encoding::for_bom(head).map(|(encoding, _)| encoding),
    }
}

/// Reads UTF-16 as UTF-8, without its byte-order mark.
pub(super) struct Utf16<R> {
    source: BufReader<R>,
    decoder: Option<Decoder>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Utf16<R> {
    pub fn new(source: R, encoding: &'static Encoding) -> Self {
        let decoder = Some(encoding.new_decoder_with_bom_removal());
        Self { source: BufReader::new(source), decoder, ready: io::Cursor::default() }
    }
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let (Some(decoder), []) = (&mut self.decoder, self.ready.fill_buf()?) {
            let bytes = self.source.fill_buf()?;
            let last = bytes.is_empty();
            let mut text = String::with_capacity(2 * bytes.len() + 16);
            let (result, used) = decoder.decode_to_string_without_replacement(bytes, &mut text, last);
            if let DecoderResult::Malformed(..) = result {
                return Err(io::Error::new(io::ErrorKind::InvalidData, "its UTF-16 is malformed or cut off"));
            }
            self.source.consume(used);
            self.ready = io::Cursor::new(text.into_bytes());
            if last {
                self.decoder = None;
            }
        }
        self.ready.read(buffer)
    }
}

/// Whether lines end in a bare carriage return, as on the classic Mac OS.
pub(super) fn has_bare_returns(head: &[u8]) -> bool {
    let head = head.trim_ascii_end();
    memchr::memchr(b'\n', head).is_none() && memchr::memchr(b'\r', head).is_some()
}

/// Whether the first line does. In a table, later line feeds may lie inside cells.
pub(super) fn starts_with_bare_return(head: &[u8]) -> bool {
    memchr::memchr2(b'\r', b'\n', head)
        .is_some_and(|end| matches!(head[end..], [b'\r', next, ..] if !matches!(next, b'\n' | b'\r')))
}

pub(super) fn replace_bare_returns(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
}

pub(super) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Whether some of it was neither UTF-8 nor declared.
    pub guessed: bool,
}

/// Decodes by the XML declaration if there is one and the bytes are not `recoded`, and else as UTF-8.
pub(super) fn decode(bytes: &[u8], recoded: bool) -> Result<Decoded<'_>, String> {
    let utf8 = UTF_8.decode_without_bom_handling_and_without_replacement(bytes);
    let label = declared_label(bytes).filter(|_| !recoded).unwrap_or("utf-8");
    // Bytes that spell a declaration in ASCII are not UTF-16, whatever it says.
    let declared = Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding);
    let text = match (utf8, declared) {
        // Several tools declare Latin-1 and write UTF-8. Real Latin-1 is all but never valid UTF-8.
        (Some(text), declared) if declared.is_none_or(|declared| declared == UTF_8 || declared == WINDOWS_1252) => text,
        (_, Some(declared)) if declared == UTF_8 => return Ok(Decoded { text: guess(bytes).into(), guessed: true }),
        (_, Some(declared)) => declared
            .decode_without_bom_handling_and_without_replacement(bytes)
            .ok_or_else(|| format!("the file is not in the encoding {label:?} that it declares"))?,
        (_, None) => return Err(format!("unknown encoding {label:?}: save the file as UTF-8")),
    };
    Ok(Decoded { text, guessed: false })
}

/// Decides line by line, so that the result does not depend on where a file was cut into pieces.
fn guess(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        // Two legacy bytes may happen to be valid UTF-8, and UTF-8 may hold a stray byte. The majority decides.
        let valid: usize =
            line.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
        let invalid: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        if valid > invalid {
            text.extend(line.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]));
        } else {
            text.push_str(&legacy(line));
        }
    }
    text
}

/// Why JSON breaks on one of the [`lines_with_split_character`].
pub(super) const DOUBLE_BYTE: &str = "the encoding is not UTF-8, and looks like an Asian code page such as \
                                      Shift_JIS, GBK or Big5: convert the file to UTF-8, for example with iconv";

/// The lines, counted from 0, that are not UTF-8 and have a backslash as the second byte of a character.
/// Read in a single-byte code page, it starts an escape.
pub(super) fn lines_with_split_character(bytes: &[u8]) -> Vec<u64> {
    let is_split = |line: &[u8]| {
        line.windows(2).any(|pair| !pair[0].is_ascii() && pair[1] == b'\\') && str::from_utf8(line).is_err()
    };
    bytes.split(|&byte| byte == b'\n').zip(0..).filter(|(line, _)| is_split(line)).map(|(_, number)| number).collect()
}

fn declared_label(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1).filter(|label| label.len() <= 40)
}
