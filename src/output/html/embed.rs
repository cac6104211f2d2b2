//! Data inside the page.

use std::io::Write;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde_json::Value;

/// JSON that cannot end the `script` element around it, nor start a comment in it.
pub(super) fn embedded(value: &Value) -> String {
    value.to_string().replace("</", "<\\/").replace("<!", "\\u003c!")
}

/// JSON that is deflated and then written in Base64. Drawings shrink to a fourth.
pub(super) fn deflated(value: &Value) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(3));
    let bytes = encoder.write_all(value.to_string().as_bytes()).and_then(|()| encoder.finish());
    let digits = |three: &[u8]| {
        let bits = three.iter().zip([16, 8, 0]).fold(0, |bits, (&byte, shift)| bits | usize::from(byte) << shift);
        [18, 12, 6, 0].into_iter().take(three.len() + 1).map(move |shift| char::from(DIGITS[bits >> shift & 63]))
    };
    bytes.expect("a vector takes whatever is written to it").chunks(3).flat_map(digits).collect()
}
