//! Opens a file, peels off compression and archives, and cuts the text inside into pieces.

mod archive;
mod container;
mod decompress;
mod head;
mod line_ends;
mod tar_header;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use self::container::Container;
use self::head::{FileHead, with_head};
use super::meter::{Meter, refusal};
use super::options::ReadOptions;
use super::piece::{Event, Failure, Unpacked};
use super::walk::{InputFile, MANIFEST};
use crate::formats::{Caveat, WEB_PAGE, advice_for};
use crate::{Control, Error};

pub(super) use container::{is_named_compressed, is_named_like_net};

/// Layers of compression and archives around a net. `.tar.gz` is two.
const MAX_LAYERS: usize = 8;

/// Takes what a file yields.
pub(super) trait UnpackedSink {
    /// Fails when nobody is listening any more.
    fn put(&mut self, item: Unpacked) -> io::Result<()>;
    /// How many bytes the next piece should have.
    fn piece_size(&self) -> usize;
}

/// Passes all that `source` holds to `sink`. A file that cannot be read becomes an event, not an error.
pub(super) fn unpack(
    source: &InputFile,
    options: &ReadOptions,
    control: &Control,
    sink: &mut dyn UnpackedSink,
) -> io::Result<()> {
    let meter = Meter::new(control);
    let mut unpacker = Unpacker { meter: &meter, options, sink, pieces: 0 };
    let is_stdin = source.path == Path::new("-");
    let name = if is_stdin { "stdin".into() } else { source.path.to_string_lossy() };
    let member = FileEntry { name: &name, inner_name: &name, size: source.size, given: source.given, layers: 0 };
    unpacker.enter(member, |unpacker| {
        if is_stdin {
            unpacker.open(member, &mut meter.stored(io::stdin().lock()))
        } else {
            File::open(&source.path).and_then(|file| unpacker.open_file(member, file))
        }
    })
}

/// A file on disk or in an archive.
#[derive(Clone, Copy)]
struct FileEntry<'a> {
    name: &'a str,
    /// The name without the extensions of the compression that was peeled off.
    inner_name: &'a str,
    size: Option<u64>,
    given: bool,
    layers: usize,
}

struct Unpacker<'a> {
    meter: &'a Meter<'a>,
    options: &'a ReadOptions,
    sink: &'a mut dyn UnpackedSink,
    /// The pieces of text that were handed on.
    pieces: u64,
}

impl Unpacker<'_> {
    fn open_file(&mut self, member: FileEntry, file: File) -> io::Result<()> {
        let mut file = self.meter.stored(file);
        let mut is_zip = false;
        with_head(&mut file, member.size, |head, rest| match Container::of(member.inner_name, &head.bytes) {
            // A file on disk can seek to the directory at its end.
            Some(Container::Zip) if member.size.is_some() => {
                is_zip = true;
                Ok(())
            }
            _ => self.peel(member, head, rest),
        })?;
        if is_zip { self.zip(member, io::BufReader::new(file)) } else { Ok(()) }
    }

    fn open(&mut self, member: FileEntry, reader: &mut dyn Read) -> io::Result<()> {
        if member.layers > MAX_LAYERS {
            return Err(refusal(format!("archives and compression nest beyond the limit of {MAX_LAYERS} layers")));
        }
        with_head(reader, member.size, |head, rest| self.peel(member, head, rest))
    }

    fn peel(&mut self, member: FileEntry, head: FileHead, rest: &mut dyn Read) -> io::Result<()> {
        let Some(container) = Container::of(member.inner_name, &head.bytes) else {
            return self.text(member, head, rest);
        };
        let meter = self.meter;
        let mut whole = head.bytes.as_slice().chain(rest);
        let inner_name = &*container::without_compression(member.inner_name);
        let inner = FileEntry { inner_name, size: None, layers: member.layers + 1, ..member };
        match container {
            Container::Gzip => self.open(inner, &mut meter.unpacked(decompress::gzip(whole))),
            Container::Zstd => self.open(inner, &mut meter.unpacked(decompress::zstd(whole)?)),
            Container::Tar => self.tar(member, &mut whole),
            Container::Zip => {
                let mut bytes = Vec::new();
                while self.read_more(&mut whole, &mut bytes, 1 << 20)? {}
                self.zip(member, io::Cursor::new(bytes))
            }
            Container::Damaged(kind) => Err(refusal(format!("not a {kind} file: it is damaged or cut off"))),
            Container::Unsupported(kind) => {
                let cause = format!("{kind} is not read: use gzip, zstd, zip or tar");
                if member.given || is_named_like_net(inner_name) {
                    return Err(refusal(cause));
                }
                self.pass_over_with_caveat(Caveat::UnreadContainer(kind), format!("{}: {cause}", member.name))
            }
        }
    }

    /// Appends up to `count` bytes, and says whether more may follow.
    fn read_more(&self, reader: &mut dyn Read, bytes: &mut Vec<u8>, count: usize) -> io::Result<bool> {
        self.meter.check_held(bytes.len() as u64)?;
        bytes.reserve(count);
        Ok(reader.take(count as u64).read_to_end(bytes)? == count)
    }

    /// Deals with a file that is not a net.
    fn pass_over(&mut self, member: FileEntry) -> io::Result<()> {
        let path = Path::new(member.name);
        if member.given {
            let formats = "PNML, BPMN, Signavio, SBML, LoLA, Woflan, Tina, APT, gSpan or JSON";
            Err(refusal(format!("not a net in a format that pspan reads ({formats}), as text in UTF-8")))
        } else if let (true, Some(folder)) = (path.ends_with(MANIFEST), path.parent()) {
            let cause = "a reservoir is read only when its folder is given as an input";
            self.pass_over_with_caveat(Caveat::Reservoir, format!("{}: {cause}", folder.display()))
        } else {
            self.sink.put(Unpacked::Event(Event::PassedOver))
        }
    }

    /// Deals with a net in the format `name`, which has no reader.
    fn pass_over_unread(&mut self, member: FileEntry, name: &'static str) -> io::Result<()> {
        let advice = advice_for(name);
        if member.given {
            return Err(refusal(format!("pspan does not read the {name} format: {advice}")));
        }
        self.pass_over_with_caveat(Caveat::UnreadFormat(name), format!("{}: {advice}", member.name))
    }

    /// Deals with HTML under the name of a net. Where the name is just that of XML or JSON, no net need be lost.
    fn pass_over_web_page(&mut self, member: FileEntry) -> io::Result<()> {
        if member.given || is_named_like_net(member.inner_name) {
            return Err(refusal(WEB_PAGE));
        }
        self.pass_over_with_caveat(Caveat::WebPage, format!("{}: {WEB_PAGE}", member.name))
    }

    fn pass_over_with_caveat(&mut self, caveat: Caveat, example: String) -> io::Result<()> {
        Event::passed_over(caveat, example).into_iter().try_for_each(|event| self.sink.put(Unpacked::Event(event)))
    }

    /// Puts what `read` makes of `member` between the events that mark it, with a failure as one more event.
    fn enter(&mut self, member: FileEntry, read: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        self.sink.put(Unpacked::Event(Event::Entered { name: member.name.into(), is_member: member.layers > 0 }))?;
        let pieces_before = self.pieces;
        if let Err(error) = read(self) {
            let failure = Failure { error: in_file(error, member.name), is_kept: self.pieces > pieces_before };
            self.sink.put(Unpacked::Event(Event::Failed(failure)))?;
        }
        self.sink.put(Unpacked::Event(Event::Left))
    }
}

fn in_file(error: io::Error, name: &str) -> Error {
    let invalid = |cause| Error::Invalid { file: name.into(), line: None, cause };
    match error.downcast::<Error>() {
        Ok(stop) => stop,
        Err(error) if error.raw_os_error().is_some() => Error::io(name)(error),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => invalid(format!("the file is cut off: {error}")),
        Err(error) => invalid(error.to_string()),
    }
}
