//! Recognises compression and archives.

use std::borrow::Cow;

use super::tar_header::starts_with_header;
use crate::formats::{Content, by_extension, detect, extension};

#[derive(Clone, Copy)]
pub(super) enum Container {
    Gzip,
    Zstd,
    Tar,
    Zip,
    /// Named like an archive of this kind, but not one.
    Damaged(&'static str),
    /// Of a kind that may hold nets, but is not read.
    Unsupported(&'static str),
}

impl Container {
    pub fn of(name: &str, head: &[u8]) -> Option<Self> {
        let extension = extension(name);
        Some(match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] if !is_zipped_document(&extension) => Self::Zip,
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Self::Unsupported("bzip2"),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Unsupported("xz"),
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Unsupported("7z"),
            [b'R', b'a', b'r', b'!', 0x1a, ..] => Self::Unsupported("RAR"),
            [0x04, 0x22, 0x4d, 0x18, ..] => Self::Unsupported("LZ4"),
            _ if matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) || starts_with_header(head) => Self::Tar,
            _ => {
                let by_name = match extension.as_str() {
                    // It is empty, or its first header is damaged.
                    "tar" => Self::Tar,
                    "gz" | "tgz" => Self::Damaged("gzip"),
                    "zst" | "tzst" => Self::Damaged("zstd"),
                    "zip" | "sgx" => Self::Damaged("zip"),
                    _ => return None,
                };
                // Browsers unpack a download and keep its name.
                return (detect("", head, false) == Content::Other).then_some(by_name);
            }
        })
    }
}

fn is_zipped_document(extension: &str) -> bool {
    ["docx", "xlsx", "xlsm", "pptx", "vsdx", "odt", "ods", "odp", "odg", "epub", "jar", "whl"].contains(&extension)
}

pub(in crate::input) fn is_named_compressed(name: &str) -> bool {
    matches!(extension(name).as_str(), "gz" | "tgz" | "zst" | "tzst" | "zip" | "sgx" | "bz2" | "xz" | "lz4")
}

/// Whether the name alone says that the file is a net, compressed or not.
pub(in crate::input) fn is_named_like_net(name: &str) -> bool {
    by_extension(&extension(&without_compression(name))).is_some()
}

pub(super) fn without_compression(name: &str) -> Cow<'_, str> {
    match name.rsplit_once('.').filter(|_| is_named_compressed(name)) {
        Some((stem, _)) if matches!(extension(name).as_str(), "tgz" | "tzst") => format!("{stem}.tar").into(),
        Some((stem, _)) => stem.into(),
        None => name.into(),
    }
}
