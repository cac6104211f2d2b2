//! The matrix of nets by patterns, for machine learning.

use std::io::Write;

use rayon::prelude::*;

use super::escape::visible;
use super::jsonl::number;
use crate::mine::Row;
use crate::{Error, Result};

/// The rows that one task renders.
const ROWS_A_CHUNK: usize = 64;

/// Appends a line for each row in the svmlight format, which counts patterns from 1: `0 3:1 7:2 # name`.
///
/// `out` needs no buffer.
pub fn write_svmlight(rows: &[Row], out: &mut impl Write) -> Result<()> {
    let render = |rows: &[Row]| {
        let mut bytes = Vec::new();
        rows.iter().for_each(|row| write_row(row, &mut bytes));
        bytes
    };
    let chunks: Vec<_> = rows.par_chunks(ROWS_A_CHUNK).map(render).collect();
    chunks.iter().try_for_each(|bytes| out.write_all(bytes)).map_err(Error::Output)
}

fn write_row(row: &Row, out: &mut Vec<u8>) {
    out.push(b'0');
    for &(position, value) in &row.patterns {
        number(b" ", u64::from(position) + 1, out);
        number(b":", value, out);
    }
    out.extend_from_slice(b" # ");
    out.extend_from_slice(visible(&row.name).as_bytes());
    out.push(b'\n');
}
