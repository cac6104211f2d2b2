//! What the `tar` crate leaves out: it cannot say whether a block is a header, and fails at a volume label.

use std::io::{self, Read};

const BLOCK: usize = 512;

/// Old headers and volume labels have no magic, but all have a checksum.
pub(super) fn starts_with_header(bytes: &[u8]) -> bool {
    let Some(block) = bytes.get(..BLOCK).filter(|block| block.contains(&0)) else { return false };
    let mut header = tar::Header::from_byte_slice(block).clone();
    let stated = header.cksum().ok();
    header.set_cksum();
    stated == header.cksum().ok()
}

/// Remembers the last block that was read through it.
pub(super) struct LastBlock<R> {
    source: R,
    block: [u8; BLOCK],
}

impl<R> LastBlock<R> {
    pub fn new(source: R) -> Self {
        Self { source, block: [0; BLOCK] }
    }

    /// Whether it is the label of `tar --label`. It is forgotten, so that each label counts once.
    pub fn take_volume_label(&mut self) -> bool {
        let block = std::mem::replace(&mut self.block, [0; BLOCK]);
        starts_with_header(&block) && tar::Header::from_byte_slice(&block).entry_type().as_byte() == b'V'
    }
}

impl<R: Read> Read for LastBlock<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let kept = count.min(BLOCK);
        self.block.copy_within(kept.., 0);
        self.block[BLOCK - kept..].copy_from_slice(&buffer[count - kept..count]);
        Ok(count)
    }
}
