//! The matrix of nets by patterns, for machine learning.

use std::io::{BufWriter, Write};

use super::escape::visible;
use super::jsonl::number;
use crate::{Error, Result};

/// Writes a sparse matrix in the svmlight format, a row at a time: `0 3:1 7:2 # name`.
pub struct MatrixWriter<W: Write> {
    out: BufWriter<W>,
    line: Vec<u8>,
}

impl<W: Write> MatrixWriter<W> {
    /// Starts the output. `out` needs no buffer.
    pub fn new(out: W) -> Self {
        Self { out: BufWriter::with_capacity(1 << 18, out), line: Vec::new() }
    }

    /// Appends a net, with the values of its patterns by rising position. Positions count from 0 here, and from 1 there.
    pub fn row(&mut self, name: &str, values: impl IntoIterator<Item = (usize, u64)>) -> Result<()> {
        let line = &mut self.line;
        line.clear();
        line.push(b'0');
        for (position, value) in values {
            number(b" ", position as u64 + 1, line);
            number(b":", value, line);
        }
        line.extend_from_slice(b" # ");
        line.extend_from_slice(visible(name).as_bytes());
        line.push(b'\n');
        self.out.write_all(line).map_err(Error::Output)
    }

    /// Flushes the output and hands the stream back.
    pub fn finish(mut self) -> Result<W> {
        self.out.flush().map_err(Error::Output)?;
        Ok(self.out.into_parts().0)
    }
}
