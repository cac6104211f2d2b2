//! A table that puts nets into two groups by their names.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::HashMap;

use super::{Groups, Side};
use crate::collection::{Collection, MOST_TABLE_BYTES, endings, name_key};
use crate::labels::Sheet;
use crate::net::{Text, tidy};
use crate::{Control, Error, Result};

/// A CSV file with the columns `net` and `group`, and two groups in the order of their first rows.
///
/// A row's `net` is a name, or its end after a `/`. The longest match counts.
#[derive(Debug)]
pub struct GroupTable {
    sheet: Sheet<2>,
    rows: Rows,
}

impl GroupTable {
    /// Reads a file as spreadsheets save it. Fails unless it has two groups, and each net in one at most.
    pub fn read(path: &Path, control: &Control) -> Result<Self> {
        let sheet = Sheet::read(path, ["net", "group"], MOST_TABLE_BYTES)?;
        Ok(Self { rows: Rows::of(&sheet, control)?, sheet })
    }

    /// Finds the groups in `collection`, and gives warnings too. Fails if a group has no net there.
    pub fn assign(self, collection: &Collection, control: &Control) -> Result<(Groups, Vec<String>)> {
        let rows = self.rows;
        let sides = collection.map_names(control, |name| {
            let row = endings(&tidy(name)).find_map(|ending| rows.by_net.get(ending))?;
            row.has_net.store(true, Ordering::Relaxed);
            Some(row.side)
        })?;
        let file = self.sheet.file();
        let example = sides.iter().position(Option::is_none).map(|net| collection.name_of(net)).transpose()?;
        if let Some(empty) = Side::BOTH.into_iter().find(|&side| !sides.contains(&Some(side))) {
            let hint = example.map(|name| format!("; nets have names such as {name:?}")).unwrap_or_default();
            let name = &rows.groups[empty.index()];
            let cause = format!("the group {name:?} is empty: none of its rows names a net of the input{hint}");
            return Err(Error::Invalid { file: file.into(), line: None, cause });
        }

        let left_out = example.map(|name| {
            let nets = sides.iter().filter(|side| side.is_none()).count();
            let (noun, verb) = if nets == 1 { ("net has", "is") } else { ("nets have", "are") };
            format!("{nets} {noun} no row with a group and {verb} left out (first: {name:?})")
        });
        let idle = rows.by_net.values().filter(|row| !row.has_net.load(Ordering::Relaxed)).map(|row| row.line);
        let idle = idle.clone().min().map(|line| match idle.count() {
            1 => format!("1 row names no net of the input (line {line})"),
            count => format!("{count} rows name no net of the input (first: line {line})"),
        });
        let mismatches: Vec<_> = left_out.into_iter().chain(idle).collect();
        let mismatch = (!mismatches.is_empty()).then(|| format!("{file}: {}", mismatches.join("; ")));
        let groups = Groups::new([&rows.groups[0], &rows.groups[1]], sides)?;
        Ok((groups, rows.warnings.into_iter().chain(mismatch).collect()))
    }
}

#[derive(Debug)]
struct Rows {
    groups: Vec<Text>,
    by_net: HashMap<Text, Row>,
    warnings: Vec<String>,
}

#[derive(Debug)]
struct Row {
    line: u64,
    side: Side,
    has_net: AtomicBool,
}

impl Rows {
    fn of(sheet: &Sheet<2>, control: &Control) -> Result<Self> {
        let mut groups = Vec::new();
        let mut by_net = HashMap::default();
        let warnings = sheet.rows(control, |line, [net, group]| {
            let group = tidy(group);
            if group.is_empty() {
                return Ok(());
            }
            if net.is_empty() {
                return Err(sheet.invalid(line, "the row has a group, but no net"));
            }
            let side = match (groups.iter().position(|known| *known == group), groups.as_slice()) {
                (Some(known), _) => Side::BOTH[known],
                (None, [first, second]) => {
                    let cause = format!("{group:?} is a third group, after {first:?} and {second:?}: give two groups");
                    return Err(sheet.invalid(line, cause));
                }
                (None, _) => {
                    groups.push(group);
                    Side::BOTH[groups.len() - 1]
                }
            };
            let row = by_net.entry(name_key(net)).or_insert(Row { line, side, has_net: false.into() });
            if row.side == side {
                return Ok(());
            }
            let [before, now] = [row.side, side].map(|side| &groups[side.index()]);
            let cause = format!("{net:?} is in both groups: in {before:?} on line {}, and in {now:?} here", row.line);
            Err(sheet.invalid(line, cause))
        })?;
        let cause = match groups.as_slice() {
            [] => "no row has a group: give two groups".into(),
            [only] => format!("it has only one group, {only:?}: give two groups"),
            _ => return Ok(Self { groups, by_net, warnings }),
        };
        Err(Error::Invalid { file: sheet.file().into(), line: None, cause })
    }
}
