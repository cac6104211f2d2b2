//! A list of strings as two arrays: where each begins, and their text.

use super::fault::ShardFault;
use super::layout::{ArrayReader, ArrayWriter};
use crate::net::Text;

#[derive(Clone, Copy)]
pub(super) struct Strings<'a> {
    /// One more than there are strings.
    offsets: &'a [u32],
    text: &'a [u8],
}

impl<'a> Strings<'a> {
    pub fn write<'t>(strings: impl ExactSizeIterator<Item = &'t Text> + Clone, out: &mut ArrayWriter) {
        let mut length = 0;
        for (end, string) in out.blank::<u32>(1 + strings.len())[1..].iter_mut().zip(strings.clone()) {
            length += string.len();
            *end = length as u32;
        }
        let mut room = out.blank::<u8>(length);
        for string in strings {
            room.split_off_mut(..string.len()).expect("there is room for all").copy_from_slice(string.as_bytes());
        }
    }

    pub fn read(arrays: &mut ArrayReader<'a>) -> Result<Self, ShardFault> {
        Ok(Self { offsets: arrays.array()?, text: arrays.array()? })
    }

    pub fn check(self) -> Result<(), ShardFault> {
        let text = str::from_utf8(self.text).map_err(|_| "a name or label is not UTF-8")?;
        let fit = self.offsets.is_sorted() && self.offsets.iter().all(|&offset| text.is_char_boundary(offset as usize));
        if fit { Ok(()) } else { Err("a name or label lies outside its table".into()) }
    }

    pub fn len(self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// Only for a list that has passed [`Self::check`].
    #[inline(always)]
    pub fn get(self, index: usize) -> &'a str {
        let bytes = self.bytes(index);
        if bytes.iter().fold(0, |bits, byte| bits | byte).is_ascii() {
            // SAFETY: ASCII is UTF-8. The full check costs more than all else that is done with a short id.
            return unsafe { str::from_utf8_unchecked(bytes) };
        }
        str::from_utf8(bytes).expect("strings are checked when a shard is first loaded")
    }

    /// Only for a list that has passed [`Self::check`].
    #[inline]
    pub fn bytes(self, index: usize) -> &'a [u8] {
        &self.text[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = &'a str> {
        (0..self.len()).map(move |index| self.get(index))
    }
}
