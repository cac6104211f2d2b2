//! Dropping the contenders that lie within others.

use std::cmp::Reverse;
use std::sync::Mutex;

use rayon::prelude::*;

use super::containers::{Containers, Probe};
use super::contenders::Contender;
use crate::code::Code;
use crate::growth::Selection;
use crate::util::per_thread::{PerThread, lock};
use crate::{Control, Result};

/// Takes a contender that no other contains, with its code.
pub(super) type Accept<'a> = &'a (dyn Fn(&Contender, &Code) -> Result<()> + Sync);

/// Passes on the closed or the maximal among sorted `contenders`, those of high support roughly first.
/// For closed ones, `contenders` is left at those that an error has kept it from deciding.
pub(super) fn select(
    contenders: &mut &[Contender],
    selection: Selection,
    accept: Accept<'_>,
    control: &Control,
) -> Result<()> {
    let probes = PerThread::<Probe>::new();
    if selection == Selection::Closed {
        return closed(contenders, &probes, accept, control);
    }
    // Few are closed, and that is far quicker to tell.
    let contenders = *contenders;
    let left = Mutex::new(Vec::new());
    let remember = |one: &Contender, _: &Code| {
        lock(&left).extend(contenders.element_offset(one));
        Ok(())
    };
    closed(&mut &*contenders, &probes, &remember, control)?;
    let mut left: Vec<_> = lock(&left).iter().map(|&at| &contenders[at]).collect();
    // What contains a closed pattern has a lower support.
    left.par_sort_by_key(|one| (one.support, Reverse(one.size)));
    outermost(&left, |one| one.support, |_| false, &probes, accept, control)
}

fn closed(rest: &mut &[Contender], probes: &PerThread<Probe>, accept: Accept<'_>, control: &Control) -> Result<()> {
    // A larger pattern of the same support is in the same nets.
    let rivals = |a: &Contender, b: &Contender| (a.support, a.fingerprint) == (b.support, b.fingerprint);
    while !rest.is_empty() {
        let least = (control.tuning().closed.contenders_a_task * 16 * rayon::current_num_threads()).min(rest.len());
        let end = (least..rest.len()).find(|&at| !rivals(&rest[at - 1], &rest[at])).unwrap_or(rest.len());
        rest[..end].par_chunk_by(rivals).try_for_each(|same| {
            outermost(
                &same.iter().collect::<Vec<_>>(),
                |one| one.size.into(),
                |one| one.may_repeat,
                probes,
                accept,
                control,
            )
        })?;
        *rest = &rest[end..];
    }
    Ok(())
}

/// Keeps those that no other contains. What contains one comes before it, and is on another level.
fn outermost(
    contenders: &[&Contender],
    level_of: impl Fn(&Contender) -> u64,
    may_repeat: impl Fn(&Contender) -> bool + Sync,
    probes: &PerThread<Probe>,
    accept: Accept<'_>,
    control: &Control,
) -> Result<()> {
    let mut containers = Containers::default();
    for level in contenders.chunk_by(|a, b| level_of(a) == level_of(b)) {
        let survivors = level.par_chunks(control.tuning().closed.contenders_a_task).map(|run| {
            control.check()?;
            probes.with(|probe| {
                let mut survivors = Vec::new();
                for &one in run {
                    one.unpack(&mut probe.code);
                    if !containers.hold(0, probe, control)? {
                        if !may_repeat(one) {
                            accept(one, &probe.code)?;
                        }
                        survivors.push(one);
                    }
                }
                Ok(survivors)
            })
        });
        let survivors = survivors.collect::<Result<Vec<_>>>()?;
        let is_last = level.as_ptr_range().end == contenders.as_ptr_range().end;
        if is_last && !level.iter().any(|&one| may_repeat(one)) {
            break;
        }
        let first = containers.len();
        probes.with(|probe| {
            for one in survivors.into_iter().flatten() {
                one.unpack(&mut probe.code);
                if may_repeat(one) {
                    if containers.hold(first, probe, control)? {
                        continue;
                    }
                    accept(one, &probe.code)?;
                }
                containers.add(probe);
            }
            Ok::<_, crate::Error>(())
        })?;
    }
    Ok(())
}
