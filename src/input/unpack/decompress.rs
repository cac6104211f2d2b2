//! Reads gzip and zstd, in any number of frames and with any padding of zeros.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;
use zstd::stream::raw::{self, InBuffer, Operation, OutBuffer};

use crate::input::meter::refusal;

const BUFFER: usize = 64 << 10;
const BAD_CHECKSUM: &str = "its closing checksum is wrong, so what was read from it may be damaged";

/// Whether all data came before this failure.
pub(super) fn is_bad_checksum(error: &io::Error) -> bool {
    error.to_string() == BAD_CHECKSUM
}

/// Gives the libraries' complaints about a checksum one wording. None of them has a type for it.
fn unify(error: io::Error) -> io::Error {
    if error.to_string().contains("checksum") { refusal(BAD_CHECKSUM) } else { error }
}

/// A member of a zip, whose wrong checksum [`is_bad_checksum`] will know.
pub(super) struct ZipMember<R>(pub R);

impl<R: Read> Read for ZipMember<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(unify)
    }
}

pub(super) fn gzip<'a>(source: impl Read + 'a) -> impl Read + 'a {
    Frames(Gzip(Some(GzDecoder::new(BufReader::with_capacity(BUFFER, source)))))
}

pub(super) fn zstd<'a>(source: impl Read + 'a) -> io::Result<impl Read + 'a> {
    Ok(Frames(Zstd { source: BufReader::with_capacity(BUFFER, source), decoder: raw::Decoder::new()?, wanted: 1 }))
}

/// Reads one frame, and not a byte of its source beyond it.
trait FrameDecoder: Read {
    fn source(&mut self) -> &mut dyn BufRead;
    fn start_next_frame(&mut self);
}

struct Frames<D>(D);

impl<D: FrameDecoder> Read for Frames<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer).map_err(unify) {
                Ok(0) if !buffer.is_empty() && skip_padding(self.0.source())? => self.0.start_next_frame(),
                Err(error) if is_bad_checksum(&error) && skip_padding(self.0.source())? => {
                    return Err(refusal("the checksum of one of its parts is wrong"));
                }
                outcome => return outcome,
            }
        }
    }
}

/// Passes the zeros with which `tar` and tapes fill their last block, and says whether anything follows.
fn skip_padding(source: &mut dyn BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

/// `None` only while a decoder hands its source to the next.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R> Gzip<R> {
    fn decoder(&mut self) -> &mut GzDecoder<R> {
        self.0.as_mut().expect("a decoder is replaced at once")
    }
}

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder().read(buffer)
    }
}

impl<R: BufRead> FrameDecoder for Gzip<R> {
    fn source(&mut self) -> &mut dyn BufRead {
        self.decoder().get_mut()
    }

    fn start_next_frame(&mut self) {
        self.0 = self.0.take().map(|ended| GzDecoder::new(ended.into_inner()));
    }
}

/// zstd drops the output of a call that fails. So it is drained before it is fed, and never fed
/// more than it asks for, which leaves the checksum to a call of its own.
struct Zstd<R> {
    source: R,
    decoder: raw::Decoder<'static>,
    /// The bytes that it asks for: 0 at the end of a frame.
    wanted: usize,
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut output = OutBuffer::around(buffer);
        while self.wanted > 0 && output.pos() == 0 && output.capacity() > 0 {
            self.wanted = self.decoder.run(&mut InBuffer::around(&[]), &mut output)?;
            if self.wanted > 0 && output.pos() == 0 {
                let bytes = self.source.fill_buf()?;
                if bytes.is_empty() {
                    return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "incomplete frame"));
                }
                let offered = bytes.len().min(self.wanted);
                let mut input = InBuffer::around(&bytes[..offered]);
                let outcome = self.decoder.run(&mut input, &mut output);
                let used = if outcome.is_ok() { input.pos() } else { offered };
                self.source.consume(used);
                self.wanted = outcome?;
            }
        }
        Ok(output.pos())
    }
}

impl<R: BufRead> FrameDecoder for Zstd<R> {
    fn source(&mut self) -> &mut dyn BufRead {
        &mut self.source
    }

    fn start_next_frame(&mut self) {
        self.wanted = 1;
    }
}
