//! Finds the encoding and format of a text, and cuts it into pieces between its nets.

use std::io::{self, Read};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use super::decompress::is_bad_checksum;
use super::head::{FileHead, with_head};
use super::{FileEntry, Unpacker, line_ends};
use crate::formats::{Caveat, Content, InputFormat, count_lines, detect, holds_patterns, suggested_by_name};
use crate::input::meter::{check_size, refusal};
use crate::input::piece::{TextPiece, Unpacked};
use crate::util::encoding::{self, ZERO_BYTES};

const UTF_8_MARK: &[u8] = "\u{feff}".as_bytes();

/// The most that is read without a look at the limits.
const STEP: usize = 4 << 20;
/// The most that is unpacked of a file that is passed over.
const LARGEST_VERIFIED: u64 = 256 << 20;

impl Unpacker<'_> {
    pub(super) fn text(&mut self, member: FileEntry, head: FileHead, rest: &mut dyn Read) -> io::Result<()> {
        let FileHead { mut bytes, mut more } = head;
        let Some((utf16, _)) = Encoding::for_bom(&bytes).filter(|&(marked, _)| marked != UTF_8) else {
            return self.identify(member, OpenText { bytes, more, rest });
        };
        // A picture may start like UTF-16, so malformed text is no fault before it is known to be a net.
        if detect(member.inner_name, utf16.decode(&bytes).0.as_bytes(), !more) == Content::Other {
            return self.pass_over(member);
        }
        while more {
            more = self.read_more(rest, &mut bytes, STEP)?;
        }
        let text = encoding::decode(&bytes).map_err(|error| refusal(error.cause))?;
        // The mark overrules a declaration in the text, which no longer holds.
        let mut recoded = UTF_8_MARK.chain(text.as_bytes());
        with_head(&mut recoded, None, |FileHead { bytes, more }, rest| {
            self.identify(member, OpenText { bytes, more, rest })
        })
    }

    fn identify(&mut self, member: FileEntry, mut text: OpenText) -> io::Result<()> {
        let bare_returns = line_ends::has_bare_returns(&text.bytes);
        if bare_returns {
            line_ends::replace_bare_returns(&mut text.bytes);
        }
        let head = text.bytes.strip_prefix(UTF_8_MARK).unwrap_or(&text.bytes);
        let is_binary = head[..head.len().min(512)].contains(&0);
        let format = match detect(member.inner_name, head, !text.more) {
            Content::Nets(format) => Some(format),
            Content::Unread(name) => return self.pass_over_unread(member, name),
            Content::WebPage => return self.pass_over_web_page(member),
            Content::Other => suggested_by_name(member.inner_name).filter(|_| member.given || is_binary),
        };
        if !text.more && head.trim_ascii().is_empty() && (format.is_some() || member.given) {
            return Err(refusal("no nets found: the file is empty"));
        }
        let Some(format) = format else {
            self.verify_checksum(member, text)?;
            return self.pass_over(member);
        };
        if is_binary {
            return Err(refusal(ZERO_BYTES));
        }
        if !member.given && !self.options.read_patterns && holds_patterns(format, head) {
            let example = format!("{}: give it as an input to read it", member.name);
            return self.pass_over_with_caveat(Caveat::Patterns, example);
        }
        // Only XML needs the mark, to overrule its declaration. It would be in the way of finding where to cut.
        if format.is_divisible() {
            text.bytes.drain(..text.bytes.len() - head.len());
        }
        if let (false, Some(size)) = (format.is_divisible(), member.size) {
            check_size(size)?;
        }
        let is_table = matches!(format, InputFormat::SignavioTable(_));
        let bare_returns = bare_returns || is_table && line_ends::starts_with_bare_return(&text.bytes);
        if bare_returns {
            line_ends::replace_bare_returns(&mut text.bytes);
        }
        self.cut(member, format, text, bare_returns)
    }

    /// Reads on to the checksum of XML or JSON that seems to be no net, as damage may be why it seems so.
    fn verify_checksum(&mut self, member: FileEntry, text: OpenText) -> io::Result<()> {
        if text.more && member.layers > 0 && suggested_by_name(member.inner_name).is_some() {
            io::copy(&mut text.rest.take(LARGEST_VERIFIED), &mut io::sink())?;
        }
        Ok(())
    }

    fn put_piece(&mut self, piece: TextPiece) -> io::Result<()> {
        self.pieces += 1;
        self.sink.put(Unpacked::Piece(piece))
    }

    fn cut(&mut self, member: FileEntry, format: InputFormat, text: OpenText, bare_returns: bool) -> io::Result<()> {
        let OpenText { mut bytes, mut more, rest } = text;
        let (file, given) = (Arc::<str>::from(member.name), member.given);
        let piece = |bytes: Vec<u8>, line, starts_file, ends_file| TextPiece {
            file: file.clone(),
            format,
            given,
            bytes: bytes.into(),
            line,
            starts_file,
            ends_file,
        };
        let (mut line, mut starts_file, mut outcome) = (1, true, Ok(()));
        let mut wanted = self.sink.piece_size();
        loop {
            while more && (bytes.len() <= wanted || !format.is_divisible()) {
                let count = if format.is_divisible() { wanted + 1 - bytes.len() } else { bytes.len().max(1) };
                match self.read_more(rest, &mut bytes, count.min(STEP)) {
                    Ok(goes_on) => more = goes_on,
                    // The text is all there.
                    Err(error) if is_bad_checksum(&error) => {
                        more = false;
                        outcome = Err(error);
                    }
                    Err(error) => {
                        // Which nets precede the error must not depend on the size of the pieces.
                        if let Some(boundary) = format.last_boundary(&bytes, starts_file) {
                            bytes.truncate(boundary);
                            self.put_piece(piece(bytes, line, starts_file, false))?;
                        }
                        return Err(error);
                    }
                }
            }
            if bare_returns {
                line_ends::replace_bare_returns(&mut bytes);
            }
            if bytes.len() <= wanted || !format.is_divisible() {
                return self.put_piece(piece(bytes, line, starts_file, true)).and(outcome);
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
            self.put_piece(piece(bytes, line, starts_file, false))?;
            (bytes, line, starts_file) = (next, line + lines, false);
        }
    }
}

/// A text of which the first bytes were read.
struct OpenText<'a> {
    bytes: Vec<u8>,
    more: bool,
    rest: &'a mut dyn Read,
}
