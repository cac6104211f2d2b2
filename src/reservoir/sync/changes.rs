//! The table of the nets that a sync adds, edits and removes.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::input::plain_name;
use crate::labels::text_cell;
use crate::net::Text;
use crate::reservoir::ShardFile;
use crate::{Error, Result};

/// Writes a row for each net, by name. A net that is added under the name of a dropped one is edited.
pub(super) fn write(dropped: &[ShardFile], added: &[ShardFile], out: &mut dyn Write) -> Result<()> {
    let mut nets = Vec::new();
    for (files, is_added) in [(dropped, false), (added, true)] {
        for file in files {
            nets.extend(file.headings(|heading| Some((Text::from_utf8_lossy(heading.name), is_added)))?);
        }
    }
    nets.par_sort_unstable_by(|a, b| (plain(a), a.1, &a.0).cmp(&(plain(b), b.1, &b.0)));
    let table = table(&nets).expect("a vector takes whatever is written to it");
    match out.write_all(&table).and_then(|()| out.flush()) {
        // A reader that has left wants no more rows, but still the sync.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(Error::Output),
    }
}

fn plain((name, _): &(Text, bool)) -> &[u8] {
    plain_name(name.as_bytes())
}

fn table(nets: &[(Text, bool)]) -> io::Result<Vec<u8>> {
    let header = Vec::from("\u{feff}net,change\n");
    // Many spreadsheets split at semicolons, and the crate quotes every cell that holds its comment sign.
    let mut rows = csv::WriterBuilder::new().comment(Some(b';')).from_writer(header);
    for namesakes in nets.chunk_by(|a, b| plain(a) == plain(b)) {
        let (dropped, added) = namesakes.split_at(namesakes.partition_point(|&(_, is_added)| !is_added));
        let edits = dropped.len().min(added.len());
        for (nets, change) in [(&added[..edits], "edited"), (&added[edits..], "added"), (&dropped[edits..], "removed")]
        {
            nets.iter().try_for_each(|(name, _)| rows.write_record([&*text_cell(name), change]))?;
        }
    }
    rows.into_inner().map_err(csv::IntoInnerError::into_error)
}
