//! Goes through the members of tar and zip archives, in the order in which they are stored.

use std::io::{self, Read, Seek};

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_128;
use zip::read::Config;
use zip::result::ZipError;
use zip::unstable::read::ZipIterable;
use zip::{CompressionMethod, ZipReadOptions};

use super::container::{is_named_compressed, without_compression};
use super::decompress::ZipMember;
use super::tar_header::LastBlock;
use super::{FileEntry, Unpacker};
use crate::formats::{Caveat, extension, suggested_by_name};
use crate::input::copies::{Revisions, is_in_clutter};
use crate::input::meter::refusal;
use crate::input::piece::{Event, Unpacked};

const UPDATED: &str = "the archive holds two files of this name, so this may be an update of the first: unpack it";

impl Unpacker<'_> {
    pub(super) fn tar(&mut self, archive: FileEntry, reader: &mut dyn Read) -> io::Result<()> {
        let mut rest = LastBlock::new(io::BufReader::new(reader));
        let mut names = HashSet::default();
        while let Err(error) = self.tar_members(archive, &mut rest, &mut names) {
            if !rest.take_volume_label() {
                return Err(error);
            }
        }
        // Reading on checks the compressor's checksum. The entries end at the first of two empty
        // blocks, so nothing is left only if the archive was cut between two members.
        let (mut block, mut length) = ([0; 4096], 0);
        loop {
            match rest.read(&mut block)? {
                0 if length == 0 => return Err(refusal("the archive is cut off: it has no end mark")),
                0 => return Ok(()),
                count if block[..count].iter().all(|&byte| byte == 0) => length += count,
                _ => return Err(refusal("data follows the archive's end mark")),
            }
        }
    }

    /// `names` has a hash of the name of each member so far.
    fn tar_members(&mut self, archive: FileEntry, reader: impl Read, names: &mut HashSet<u128>) -> io::Result<()> {
        for entry in tar::Archive::new(reader).entries()? {
            let mut entry = entry?;
            let (kind, size) = (entry.header().entry_type(), entry.size());
            let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            // A link's target is a member too, and a file counts once. Old archives mark a folder by its name alone.
            if (kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse()) && !path.ends_with('/') {
                let is_new = names.insert(xxh3_128(&entry.path_bytes()[path.len() - plain_path(&path).len()..]));
                self.member(archive, &path, size, |unpacker, member| {
                    if is_new {
                        unpacker.open(member, &mut ExactLength { reader: &mut entry, left: size })
                    } else {
                        Err(refusal(UPDATED))
                    }
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn zip(&mut self, archive: FileEntry, reader: impl Read + Seek) -> io::Result<()> {
        let damaged = |error| refusal(format!("the archive is damaged or cut off: {error}"));
        // `ZipArchive` would keep only one of the members that share a name.
        let mut zip = ZipIterable::try_new(reader, Config::default()).map_err(damaged)?;
        let directory = zip.files().map_err(damaged)?;
        let entries = directory.by_ref().collect::<Result<Vec<_>, _>>().map_err(damaged)?;
        let entries: Vec<_> = entries.into_iter().filter(|entry| entry.is_file()).collect();
        let paths = entries.iter().map(|entry| Ok(entry.name()?.replace('\\', "/")));
        let paths = paths.collect::<Result<Vec<_>, ZipError>>().map_err(damaged)?;
        let revisions = Revisions::among(paths.iter().map(String::as_str), extension(archive.inner_name) == "sgx");
        for (entry, path) in entries.into_iter().zip(&paths) {
            if revisions.is_superseded(path) {
                self.sink.put(Unpacked::Event(Event::PassedOver))?;
                continue;
            }
            let size = entry.size();
            // The library would tell only when the member is read.
            let file = match entry.compression() {
                CompressionMethod::Stored | CompressionMethod::Deflated => {
                    entry.with_reader(directory.reader_mut(), ZipReadOptions::new())
                }
                _ => Err(ZipError::UnsupportedArchive("of the compression methods, only deflate is read")),
            };
            self.member(archive, path, size, |unpacker, member| match file {
                Ok(file) => unpacker.open(member, &mut unpacker.meter.unpacked(ZipMember(file))),
                Err(error) => unpacker.unopened(member.name, &error),
            })?;
        }
        Ok(())
    }

    fn member(
        &mut self,
        archive: FileEntry,
        path: &str,
        size: u64,
        read: impl FnOnce(&mut Self, FileEntry) -> io::Result<()>,
    ) -> io::Result<()> {
        if is_in_clutter(path) {
            return self.sink.put(Unpacked::Event(Event::PassedOver));
        }
        let name = format!("{}/{}", archive.name, plain_path(path));
        let member =
            FileEntry { name: &name, inner_name: &name, size: Some(size), given: false, layers: archive.layers + 1 };
        self.enter(member, |unpacker| read(unpacker, member))
    }

    /// Deals with a member of a zip that does not open. Only its name can tell whether nets are lost.
    fn unopened(&mut self, name: &str, error: &ZipError) -> io::Result<()> {
        let is_sound = matches!(error, ZipError::UnsupportedArchive(_));
        let may_hold_nets = suggested_by_name(&without_compression(name)).is_some()
            || is_named_compressed(name)
            || extension(name) == "tar";
        if !is_sound || may_hold_nets {
            Err(refusal(error.to_string()))
        } else if is_picture_or_document(name) {
            self.sink.put(Unpacked::Event(Event::PassedOver))
        } else {
            self.pass_over_with_caveat(Caveat::UnreadMember, format!("{name}: {error}"))
        }
    }
}

fn plain_path(path: &str) -> &str {
    path.trim_start_matches("./").trim_start_matches('/')
}

fn is_picture_or_document(name: &str) -> bool {
    ["png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "svg", "pdf", "md", "docx", "xlsx", "pptx"]
        .contains(&extension(name).as_str())
}

/// Fails where a member ends early, which `tar` does not notice until the next one.
struct ExactLength<R> {
    reader: R,
    left: u64,
}

impl<R: Read> Read for ExactLength<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        if count == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(refusal("the archive is cut off inside this file"));
        }
        self.left = self.left.saturating_sub(count as u64);
        Ok(count)
    }
}
