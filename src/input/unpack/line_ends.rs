//! Lines that end in a bare carriage return.

/// Whether lines end in a bare carriage return, as on the classic Mac OS.
pub(super) fn has_bare_returns(head: &[u8]) -> bool {
    let head = head.trim_ascii_end();
    memchr::memchr(b'\n', head).is_none() && memchr::memchr(b'\r', head).is_some()
}

/// Whether the first line does. In a table, later line feeds may lie inside cells.
pub(super) fn starts_with_bare_return(head: &[u8]) -> bool {
    memchr::memchr2(b'\r', b'\n', head)
        .is_some_and(|end| matches!(head[end..], [b'\r', next, ..] if !matches!(next, b'\n' | b'\r')))
}

pub(super) fn replace_bare_returns(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
}
