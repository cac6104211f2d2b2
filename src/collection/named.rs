//! Inputs whose nets go by a name that the caller gives, in place of their path.

use std::path::{Path, PathBuf};

use super::{Collection, IN_MEMORY, TEMPORARY_BULK, store};
use crate::input::{ReadOptions, ReadReport};
use crate::net::{Net, Text};
use crate::util::spill::Spill;
use crate::{Control, Error, Phase, Result, shard};

impl Collection {
    /// As [`Self::open`], for the dicts of the Python package. An input's name, if it has one, replaces its path in
    /// the names of its nets, or else stands before their own names. All nets are packed anew.
    #[doc(hidden)]
    pub fn open_named(inputs: &[(PathBuf, Option<&str>)], options: &ReadOptions, control: &Control) -> Result<Self> {
        let spill = Spill::after(IN_MEMORY);
        let mut shards = Vec::new();
        let mut report = ReadReport::default();
        // Many inputs of one net each must not make as many shards.
        let mut pending = Vec::new();
        let mut bulk = 0;
        for (path, name) in inputs {
            let part = match Self::open(std::slice::from_ref(path), options, control) {
                // An input that is left with no net fails by itself, but others may have some.
                Err(error @ (Error::Invalid { .. } | Error::NoNets { .. })) if options.skip_invalid => {
                    report.skipped.push(error);
                    continue;
                }
                opened => opened?,
            };
            let is_alone = part.len() == 1;
            let keep = |nets: Vec<Net>| {
                for mut net in nets {
                    if let Some(name) = name {
                        net.name = renamed(&net.name, path, name, is_alone);
                    }
                    bulk += shard::bulk(&net);
                    pending.push(net);
                    if bulk >= TEMPORARY_BULK {
                        shards.push(store(std::mem::take(&mut pending), &spill)?);
                        bulk = 0;
                    }
                }
                Ok(())
            };
            part.stream_as(Phase::Reading, control, |_, nets| Ok(nets), keep)?;
            report.add(part.into_report());
        }
        if !pending.is_empty() {
            shards.push(store(&pending, &spill)?);
        }
        if shards.is_empty() && !report.skipped.is_empty() {
            return Err(report.skipped.swap_remove(0));
        }
        // The names no longer lead to the files.
        report.diagram_inputs.clear();
        Ok(Self::of(shards, report))
    }
}

fn renamed(own: &str, path: &Path, name: &str, is_alone: bool) -> Text {
    match own.strip_prefix(path.to_string_lossy().trim_end_matches('/')) {
        Some(rest) if rest.is_empty() || rest.starts_with(['/', '#', ':']) => format!("{name}{rest}").into(),
        _ if is_alone => name.into(),
        _ => format!("{name}/{own}").into(),
    }
}
