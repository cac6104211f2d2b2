//! The first bytes of a file, which tell what it is.

use std::io::{self, Read};

use crate::formats::HEAD;

pub(super) struct FileHead {
    /// [`HEAD`] bytes, or all that there are.
    pub bytes: Vec<u8>,
    /// Whether reading on gives more bytes, or a failure.
    pub more: bool,
}

/// Has `read` read a file from its head and its rest. A failure within the head is put off until the rest
/// is read, so that the nets before it are kept in a short file as they are in a long one.
pub(super) fn with_head(
    reader: &mut dyn Read,
    size: Option<u64>,
    read: impl FnOnce(FileHead, &mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    let mut bytes = Vec::with_capacity(size.map_or(HEAD, |size| size.min(HEAD as u64) as usize + 1));
    match reader.take(HEAD as u64).read_to_end(&mut bytes) {
        Ok(count) => read(FileHead { bytes, more: count == HEAD }, reader),
        Err(error) => {
            // Whatever else fails is a consequence.
            let _ = read(FileHead { bytes, more: true }, &mut FailingReader(&error));
            Err(error)
        }
    }
}

struct FailingReader<'a>(&'a io::Error);

impl Read for FailingReader<'_> {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}
