//! Finds the encoding and format of a text, and cuts it into pieces between its nets.

use std::io::{self, Read};
use std::sync::Arc;

use encoding_rs::UTF_8;

use super::{Member, Unpacker, read_head};
use crate::formats::{Format, HEAD, count_lines, detect, suggested_by_name};
use crate::input::encoding::{self, Utf16};
use crate::input::meter::{check_size, refusal};
use crate::input::piece::{Item, Piece};

/// The most that is read without a look at the limits.
const STEP: usize = 4 << 20;

impl Unpacker<'_> {
    pub(super) fn text(&mut self, member: Member, mut head: Vec<u8>, rest: &mut dyn Read) -> io::Result<()> {
        let more = head.len() == HEAD;
        match encoding::marked(&head) {
            None => self.identify(member, Text { bytes: head, more, rest, recoded: false }),
            Some(encoding) if encoding == UTF_8 => {
                head.drain(.."\u{feff}".len());
                self.identify(member, Text { bytes: head, more, rest, recoded: true })
            }
            Some(encoding) => {
                // A picture may start like UTF-16, so malformed text is no fault before it is known to be a net.
                if detect(member.inner_name, encoding.decode(&head).0.as_bytes(), !more).is_none() {
                    return self.pass_over(member);
                }
                let rest = &mut Utf16::new(head.as_slice().chain(rest), encoding);
                let bytes = read_head(rest, None)?;
                self.identify(member, Text { more: bytes.len() == HEAD, bytes, rest, recoded: true })
            }
        }
    }

    fn identify(&mut self, member: Member, mut text: Text) -> io::Result<()> {
        let bare_returns = encoding::has_bare_returns(&text.bytes);
        if bare_returns {
            encoding::replace_bare_returns(&mut text.bytes);
        }
        let format = detect(member.inner_name, &text.bytes, !text.more)
            .or_else(|| suggested_by_name(member.inner_name).filter(|_| member.given));
        if !text.more && text.bytes.trim_ascii().is_empty() && (format.is_some() || member.given) {
            return Err(refusal("no nets found: the file is empty"));
        }
        let Some(format) = format else { return self.pass_over(member) };
        if text.bytes.iter().take(512).any(|&byte| byte == 0) {
            return Err(refusal("not text in UTF-8, UTF-16 or a code page: it holds zero bytes"));
        }
        if let (false, Some(size)) = (format.is_divisible(), member.size) {
            check_size(size)?;
        }
        self.cut(member.name.into(), format, text, bare_returns)
    }

    fn cut(&mut self, file: Arc<str>, format: Format, text: Text, bare_returns: bool) -> io::Result<()> {
        let Text { mut bytes, mut more, rest, recoded } = text;
        let (mut line, mut starts_file) = (1, true);
        let mut wanted = self.sink.piece_size();
        loop {
            while more && (bytes.len() <= wanted || !format.is_divisible()) {
                let count = if format.is_divisible() { wanted + 1 - bytes.len() } else { bytes.len() };
                match self.read_more(rest, &mut bytes, count.min(STEP)) {
                    Ok(goes_on) => more = goes_on,
                    Err(error) => {
                        // Which nets precede the error must not depend on the size of the pieces.
                        if let Some(boundary) = format.last_boundary(&bytes, starts_file) {
                            bytes.truncate(boundary);
                            let piece = Piece { file, format, bytes, recoded, line, starts_file, ends_file: false };
                            self.sink.put(Item::Piece(piece))?;
                        }
                        return Err(error);
                    }
                }
            }
            if bare_returns {
                encoding::replace_bare_returns(&mut bytes);
            }
            if bytes.len() <= wanted || !format.is_divisible() {
                let piece = Piece { file, format, bytes, recoded, line, starts_file, ends_file: true };
                return self.sink.put(Item::Piece(piece));
            }
            let Some(boundary) = format.last_boundary(&bytes[..wanted], starts_file) else {
                // Doubling keeps the search linear in the size of a huge net.
                wanted *= 2;
                continue;
            };
            wanted = self.sink.piece_size();
            let mut next = Vec::with_capacity(wanted + 1);
            next.extend_from_slice(&bytes[boundary..]);
            bytes.truncate(boundary);
            let lines = count_lines(&bytes);
            let piece = Piece { file: file.clone(), format, bytes, recoded, line, starts_file, ends_file: false };
            self.sink.put(Item::Piece(piece))?;
            (bytes, line, starts_file) = (next, line + lines, false);
        }
    }
}

/// A text of which the first bytes were read.
struct Text<'a> {
    bytes: Vec<u8>,
    more: bool,
    rest: &'a mut dyn Read,
    recoded: bool,
}
