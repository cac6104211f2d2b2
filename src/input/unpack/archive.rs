//! Goes through the members of tar and zip archives, in the order in which they are stored.

use std::io::{self, Read, Seek};

use super::{Member, Unpacker};
use crate::input::meter::refusal;
use crate::input::piece::{Event, Item};
use crate::input::walk::is_clutter;

impl Unpacker<'_> {
    pub(super) fn tar(&mut self, archive: Member, reader: &mut dyn Read) -> io::Result<()> {
        let mut tar = tar::Archive::new(io::BufReader::new(reader));
        for entry in tar.entries()? {
            let mut entry = entry?;
            let kind = entry.header().entry_type();
            // A link's target is a member too, and a file counts once.
            if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
                let (path, size) = (String::from_utf8_lossy(&entry.path_bytes()).into_owned(), entry.size());
                self.member(archive, &path, size, Ok(&mut Exact { reader: &mut entry, left: size }))?;
            }
        }
        // Reading on checks the compressor's checksum. The entries end at the first of two empty
        // blocks, so nothing is left only if the archive was cut between two members.
        let mut rest = tar.into_inner();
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

    pub(super) fn zip(&mut self, archive: Member, reader: impl Read + Seek) -> io::Result<()> {
        let damaged = |error| refusal(format!("the archive is damaged or cut off: {error}"));
        let mut zip = zip::ZipArchive::new(reader).map_err(damaged)?;
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(damaged)?;
            if !entry.is_file() {
                continue;
            }
            let (path, size) = (entry.name().map_err(damaged)?.replace('\\', "/"), entry.size());
            drop(entry);
            match zip.by_index(index) {
                Ok(entry) => self.member(archive, &path, size, Ok(&mut self.meter.unpacked(entry)))?,
                Err(error) => self.member(archive, &path, size, Err(refusal(error.to_string())))?,
            }
        }
        Ok(())
    }

    fn member(&mut self, archive: Member, path: &str, size: u64, reader: io::Result<&mut dyn Read>) -> io::Result<()> {
        if path.split('/').any(is_clutter) {
            return self.sink.put(Item::Event(Event::PassedOver));
        }
        let name = format!("{}/{}", archive.name, path.trim_start_matches("./").trim_start_matches('/'));
        let member =
            Member { name: &name, inner_name: &name, size: Some(size), given: false, layers: archive.layers + 1 };
        let outcome = reader.and_then(|reader| self.open(member, reader));
        self.report(&name, outcome)
    }
}

/// Fails where a member ends early, which `tar` does not notice until the next one.
struct Exact<R> {
    reader: R,
    left: u64,
}

impl<R: Read> Read for Exact<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        if count == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(refusal("the archive is cut off inside this file"));
        }
        self.left = self.left.saturating_sub(count as u64);
        Ok(count)
    }
}
