//! Opens a file, peels off compression and archives, and cuts the text inside into pieces.

mod archive;
mod container;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use self::container::Container;
use super::meter::{Meter, refusal};
use super::piece::{Event, Item};
use super::walk::{MANIFEST, Source};
use crate::formats::{HEAD, claims_to_be_net};
use crate::{Control, Error};

pub(super) use container::is_named_compressed;

/// Layers of compression and archives around a net. `.tar.gz` is two.
const MAX_LAYERS: usize = 8;

/// Takes what a file yields.
pub(super) trait Sink {
    /// Fails when nobody is listening any more.
    fn put(&mut self, item: Item) -> io::Result<()>;
    /// How many bytes the next piece should have.
    fn piece_size(&self) -> usize;
}

/// Passes all that `source` holds to `sink`. A file that cannot be read becomes an event, not an error.
pub(super) fn unpack(source: &Source, control: &Control, sink: &mut dyn Sink) -> io::Result<()> {
    let meter = Meter::new(control);
    let mut unpacker = Unpacker { meter: &meter, sink };
    let is_stdin = source.path == Path::new("-");
    let name = if is_stdin { "stdin".into() } else { source.path.to_string_lossy() };
    let member = Member { name: &name, inner_name: &name, size: source.size, given: source.given, layers: 0 };
    let outcome = if is_stdin {
        unpacker.open(member, &mut meter.stored(io::stdin().lock()))
    } else {
        File::open(&source.path).and_then(|file| unpacker.open_file(member, file))
    };
    unpacker.report(&name, outcome)
}

/// A file on disk or in an archive.
#[derive(Clone, Copy)]
struct Member<'a> {
    name: &'a str,
    /// The name without the extensions of the compression that was peeled off.
    inner_name: &'a str,
    size: Option<u64>,
    given: bool,
    layers: usize,
}

struct Unpacker<'a> {
    meter: &'a Meter<'a>,
    sink: &'a mut dyn Sink,
}

impl Unpacker<'_> {
    fn open_file(&mut self, member: Member, file: File) -> io::Result<()> {
        let mut file = self.meter.stored(file);
        let head = read_head(&mut file, member.size)?;
        match Container::of(member, &head) {
            // A file on disk can seek to the directory at its end.
            Some(Container::Zip) if member.size.is_some() => self.zip(member, io::BufReader::new(file)),
            container => self.peel(member, container, head, &mut file),
        }
    }

    fn open(&mut self, member: Member, reader: &mut dyn Read) -> io::Result<()> {
        if member.layers > MAX_LAYERS {
            return Err(refusal(format!("archives and compression nest beyond the limit of {MAX_LAYERS} layers")));
        }
        let head = read_head(reader, member.size)?;
        self.peel(member, Container::of(member, &head), head, reader)
    }

    fn peel(
        &mut self,
        member: Member,
        container: Option<Container>,
        head: Vec<u8>,
        rest: &mut dyn Read,
    ) -> io::Result<()> {
        let Some(container) = container else { return self.text(member, head, rest) };
        let meter = self.meter;
        let mut whole = head.as_slice().chain(rest);
        let inner_name = container::without_compression(member.inner_name);
        let inner = Member { inner_name, size: None, layers: member.layers + 1, ..member };
        match container {
            Container::Gzip => self.open(inner, &mut meter.unpacked(flate2::read::MultiGzDecoder::new(whole))),
            Container::Zstd => self.open(inner, &mut meter.unpacked(zstd::Decoder::new(whole)?)),
            Container::Tar => self.tar(member, &mut whole),
            Container::Zip => {
                let mut bytes = Vec::new();
                while self.read_more(&mut whole, &mut bytes, 1 << 20)? {}
                self.zip(member, io::Cursor::new(bytes))
            }
            Container::Damaged(kind) => Err(refusal(format!("not a {kind} file: it is damaged or cut off"))),
            Container::Unsupported(kind) => {
                let cause = format!("{kind} is not read: use gzip, zstd, zip or tar");
                if member.given || claims_to_be_net(inner_name) {
                    return Err(refusal(cause));
                }
                self.pass_over_with_warning(member.name, &cause)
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
    fn pass_over(&mut self, member: Member) -> io::Result<()> {
        let path = Path::new(member.name);
        if member.given {
            let formats = "PNML, LoLA, Woflan, Tina, APT, gSpan or JSON";
            Err(refusal(format!("not a net in a format that pspan reads ({formats})")))
        } else if let (true, Some(folder)) = (path.ends_with(MANIFEST), path.parent()) {
            let cause = "a reservoir is read only when its folder is given as an input";
            self.pass_over_with_warning(&folder.to_string_lossy(), cause)
        } else {
            self.sink.put(Item::Event(Event::PassedOver))
        }
    }

    fn pass_over_with_warning(&mut self, name: &str, cause: &str) -> io::Result<()> {
        self.sink.put(Item::Event(Event::Warning(format!("{name}: passed over: {cause}"))))?;
        self.sink.put(Item::Event(Event::PassedOver))
    }

    /// Turns the failure to read `name` into an event.
    fn report(&mut self, name: &str, outcome: io::Result<()>) -> io::Result<()> {
        let Err(error) = outcome else { return Ok(()) };
        let invalid = |cause| Error::Invalid { file: name.into(), line: None, cause };
        self.sink.put(Item::Event(Event::Failed(match error.downcast::<Error>() {
            Ok(stop) => stop,
            Err(error) if error.raw_os_error().is_some() => Error::io(name)(error),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                invalid(format!("the file is cut off: {error}"))
            }
            Err(error) => invalid(error.to_string()),
        })))
    }
}

/// The first [`HEAD`] bytes, or all if there are fewer.
fn read_head(reader: &mut dyn Read, size: Option<u64>) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(size.map_or(HEAD, |size| size.min(HEAD as u64) as usize + 1));
    reader.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}
