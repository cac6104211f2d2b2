//! Turns bytes into text, for nets and tables alike. Nothing is guessed, as a guess can garble a label.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// What is wrong with a text that has a zero byte, as UTF-16 without its mark does.
pub(crate) const ZERO_BYTES: &str = "it holds zero bytes, so it is damaged or not UTF-8: save the file as UTF-8";

/// Why some bytes are no text.
pub(crate) struct Undecodable {
    /// Of the first bad byte, where that is known.
    pub offset: Option<usize>,
    pub cause: String,
}

/// Decodes by the byte-order mark, else by XML's declaration, and else as UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Undecodable> {
    let refusal = |offset, cause| Undecodable { offset, cause: format!("{cause}: save the file as UTF-8") };
    let (encoding, mark) = match (Encoding::for_bom(bytes), declared_label(bytes)) {
        (Some(marked), _) => marked,
        (None, None) => (UTF_8, 0),
        // Bytes that spell a declaration in ASCII are not UTF-16, whatever it says.
        (None, Some(label)) => match Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding) {
            Some(declared) if declared != WINDOWS_1252 => (declared, 0),
            // Several tools declare Latin-1 and write UTF-8. Real Latin-1 is all but never valid UTF-8.
            _ if Encoding::utf8_valid_up_to(bytes) == bytes.len() => (UTF_8, 0),
            Some(latin) => (latin, 0),
            None => return Err(refusal(None, format!("unknown encoding {label:?}"))),
        },
    };
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) if memchr::memchr(0, text.as_bytes()).is_none() => Ok(text),
        Some(_) => Err(Undecodable { offset: None, cause: ZERO_BYTES.into() }),
        None => {
            let offset = (encoding == UTF_8).then(|| Encoding::utf8_valid_up_to(bytes));
            Err(refusal(offset, format!("the text is not valid {}", encoding.name())))
        }
    }
}

fn declared_label(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&declaration[..memchr::memchr(b'>', declaration)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1).filter(|label| label.len() <= 40)
}
