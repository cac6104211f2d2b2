//! Mixing for hashes that only ever propose or rule out.

/// Spreads the bits of a sum or product of hashes.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ value >> 32
}

/// A hash of two numbers in order, in one multiplication.
#[inline]
pub(crate) fn pair(first: u64, second: u64) -> u64 {
    let product = u128::from(first ^ 0x243f_6a88_85a3_08d3) * u128::from(second ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

/// What a hash table is given for an entry that keeps only half of its hash.
#[inline]
pub(crate) fn whole(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

/// A text of up to 7 bytes, as most ids and many labels are, as a number that no other text has.
/// Its top byte is the length.
#[inline(always)]
pub(crate) fn short_key(text: &str) -> Option<u64> {
    let bytes = text.as_bytes();
    let len = bytes.len();
    // Reads that overlap cover every byte without a loop.
    let content = match len {
        0 => 0,
        1..4 => u64::from(bytes[0]) | u64::from(bytes[len / 2]) << 8 | u64::from(bytes[len - 1]) << 16,
        4..8 => {
            let [head, tail] = [bytes.first_chunk()?, bytes.last_chunk()?].map(|&four| u32::from_le_bytes(four));
            u64::from(head) | u64::from(tail >> 8) << 32
        }
        _ => return None,
    };
    Some(content | (len as u64) << 56)
}
