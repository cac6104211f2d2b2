//! Looks at the start of one file, to tell whether replacing it would lose a net.

use std::io;
use std::path::Path;

use super::options::ReadOptions;
use super::piece::{Event, Unpacked};
use super::unpack::{UnpackedSink, unpack};
use super::walk::InputFile;
use crate::Control;
use crate::formats::{Caveat, InputFormat};

/// Whether the file, met in a folder, would be taken for nets: sound or broken, in a format that is read or not.
/// A file of mined patterns would not.
pub fn holds_nets(path: &Path) -> bool {
    let Some(size) = path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len()) else {
        return false;
    };
    let file = InputFile { path: path.into(), size: Some(size), given: false };
    let mut probe = Probe { has_met_net: false };
    // The probe ends the reading with an error.
    _ = unpack(&file, &ReadOptions::default(), &Control::default(), &mut probe);
    size > 0 && probe.has_met_net
}

struct Probe {
    has_met_net: bool,
}

impl UnpackedSink for Probe {
    fn put(&mut self, item: Unpacked) -> io::Result<()> {
        self.has_met_net |= match item {
            // A result with no pattern is PNML with no `net` element.
            Unpacked::Piece(piece) if piece.format == InputFormat::Pnml => {
                memchr::memmem::find(&piece.bytes, b"net").is_some()
            }
            Unpacked::Piece(_) => true,
            Unpacked::Event(event) => {
                matches!(event, Event::Failed(_) | Event::Caveat { caveat: Caveat::UnreadFormat(_), .. })
            }
        };
        if self.has_met_net { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
    }

    fn piece_size(&self) -> usize {
        1 << 16
    }
}
