//! Reads diagrams a second time, for their layouts. Only a report needs those, and only of some nets.

use std::collections::BTreeSet;
use std::io;
use std::path::{Component, Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::options::ReadOptions;
use super::piece::{TextPiece, Unpacked};
use super::unpack::{UnpackedSink, unpack};
use super::walk::InputFile;
use crate::formats::Passage;
use crate::formats::layout::{self, Layout};
use crate::util::encoding;
use crate::{Control, Result};

const PIECE_SIZE: usize = 4 << 20;

/// The layouts of those of the named nets whose files lie in `inputs` and can still be read, after `convert`.
pub(crate) fn read<T: Send>(
    names: &[&str],
    inputs: &[PathBuf],
    control: &Control,
    convert: impl Fn(&str, Layout) -> T + Sync,
) -> Result<Vec<T>> {
    let inputs: HashSet<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    let mut by_file = HashMap::<&Path, BTreeSet<&str>>::default();
    for &name in names {
        file_of(name, &inputs).into_iter().for_each(|file| _ = by_file.entry(file).or_default().insert(name));
    }
    let read_file = |(path, missing): (&Path, _)| {
        let file = InputFile { path: path.into(), size: path.metadata().ok().map(|data| data.len()), given: false };
        let mut sink = LayoutSink { missing, found: Vec::new(), convert: &convert, control };
        // The sink ends the reading with an error. These bytes are no progress, so they get a control of their own.
        _ = unpack(&file, &ReadOptions::default(), &Control::default(), &mut sink);
        sink.found
    };
    let found = Vec::from_iter(by_file).into_par_iter().flat_map_iter(read_file).collect();
    control.check().map(|()| found)
}

/// A name is a file's path, maybe followed by a path in that archive, and maybe by `#` and an id.
///
/// A JSON Lines net may bear any name, which must lead neither out of the inputs nor to a pipe.
fn file_of<'a>(name: &'a str, inputs: &HashSet<&Path>) -> Option<&'a Path> {
    let is_in_inputs = |path: &Path| {
        let mut way_up = path.ancestors().map(|folder| (folder, folder.components().next_back()));
        let end = way_up.find(|(folder, last)| inputs.contains(folder) || *last == Some(Component::ParentDir));
        end.is_some_and(|(folder, _)| inputs.contains(folder))
    };
    let ends = std::iter::once(name.len()).chain(name.rmatch_indices(['/', '#']).map(|(end, _)| end));
    ends.map(|end| Path::new(&name[..end])).find(|path| is_in_inputs(path) && path.is_file())
}

struct LayoutSink<'a, T> {
    missing: BTreeSet<&'a str>,
    found: Vec<T>,
    convert: &'a dyn Fn(&str, Layout) -> T,
    control: &'a Control,
}

impl<T> LayoutSink<'_, T> {
    fn look_through(&mut self, piece: &TextPiece) {
        let &TextPiece { ref file, format, line, starts_file, ends_file, .. } = piece;
        if !self.missing.range(&**file..).next().is_some_and(|name| name.starts_with(&**file)) {
            return;
        }
        let Ok(text) = encoding::decode(&piece.bytes) else { return };
        let passage = Passage { text: &text, file, line, starts_file, ends_file, control: self.control };
        let mut layouts = Vec::new();
        layout::read(
            format,
            passage,
            |name| self.missing.contains(name),
            |name, one| layouts.push((name.to_owned(), one)),
        );
        for (name, layout) in layouts {
            self.missing.remove(&*name);
            self.found.push((self.convert)(&name, layout));
        }
    }
}

impl<T> UnpackedSink for LayoutSink<'_, T> {
    fn put(&mut self, item: Unpacked) -> io::Result<()> {
        if self.missing.is_empty() || self.control.check().is_err() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        if let Unpacked::Piece(piece) = item {
            self.look_through(&piece);
        }
        Ok(())
    }

    fn piece_size(&self) -> usize {
        PIECE_SIZE
    }
}
