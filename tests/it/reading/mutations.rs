//! Damaged files give a valid net or an error that names the file: no panic and no hang.

use std::collections::HashSet;

use pspan::net::Net;
use rand_mt::Mt64;

use super::Folder;
use super::archives::{gzip, tar, zip, zstd};
use super::samples::{ALL, BPMN, PNML, SBML, SIGNAVIO, WOFLAN};

const MUTANTS: usize = 400;

const SPLINTERS: [&str; 24] = [
    "\"",
    "'",
    "\\",
    "<",
    ">",
    "/>",
    "&",
    "&#0;",
    "<!--",
    "<net>",
    "{",
    "}",
    "[",
    "]",
    ",",
    ";",
    "\n",
    "\r",
    "\0",
    "é",
    "\u{feff}",
    "-1",
    "0",
    "99999999999999999999",
];

fn mutate(original: &[u8], random: &mut Mt64) -> Vec<u8> {
    let mut below = |bound: usize| random.next_u64() as usize % bound;
    let mut bytes = original.to_vec();
    for _ in 0..=below(3) {
        let start = below(bytes.len() + 1);
        let end = (start + below(40)).min(bytes.len());
        match below(5) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            3 => drop(bytes.splice(start..start, SPLINTERS[below(SPLINTERS.len())].bytes())),
            _ => bytes[start..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << below(8)),
        }
    }
    bytes
}

fn assert_valid(net: &Net) {
    let ids: HashSet<_> = net.places.iter().map(|p| &p.id).chain(net.transitions.iter().map(|t| &t.id)).collect();
    assert_eq!(ids.len(), net.places.len() + net.transitions.len(), "{net:?}");
    assert!(net.arcs.is_sorted_by(|a, b| (a.transition, a.place, a.kind) < (b.transition, b.place, b.kind)));
    for arc in &net.arcs {
        assert!(
            arc.weight > 0 && arc.place.index() < net.places.len() && arc.transition.index() < net.transitions.len()
        );
    }
}

fn mutants(extension: &str, original: &[u8]) -> Folder {
    let mut random = Mt64::new(original.len() as u64);
    let add = |folder: Folder, index| folder.with(&format!("m{index}.{extension}"), mutate(original, &mut random));
    (0..MUTANTS).fold(Folder::new().with("good.tpn", WOFLAN), add)
}

fn survives_mutation(extension: &str, original: &[u8]) {
    let (nets, skipped) = mutants(extension, original).read_skipping();
    nets.iter().for_each(assert_valid);
    assert!(skipped.len() > MUTANTS / 4, "{extension}: only {} were refused", skipped.len());
    for message in skipped {
        assert!(message.starts_with('m') && message.contains(extension) && message.len() < 1000, "{message}");
    }
}

#[test]
fn every_reader_survives_mutated_files() {
    for (extension, text, _) in ALL {
        survives_mutation(extension, text.as_bytes());
    }
}

#[test]
fn every_container_survives_mutated_files() {
    let members = [("a.pnml", PNML.as_bytes()), ("b.tpn", WOFLAN.as_bytes())];
    survives_mutation("pnml.gz", &gzip(PNML));
    survives_mutation("pnml.zst", &zstd(PNML));
    survives_mutation("tar", &tar(&members));
    survives_mutation("zip", &zip(&members));
}

#[test]
fn a_mutated_model_is_read_skipped_or_warned_of() {
    // Cut within its first key, a file named `.json` could as well be a net.
    for (extension, text) in [("bpmn", BPMN), ("sbml", SBML), ("bpmn2", SIGNAVIO)] {
        let (nets, report) = mutants(extension, text.as_bytes()).read_paths(&[""], true).unwrap();
        nets.iter().for_each(assert_valid);
        assert!(nets.len() > MUTANTS / 20 && nets.len() < MUTANTS * 3 / 4, "{extension}: {} were read", nets.len());
        assert_eq!(nets.len() - 1 + report.skipped.len() + report.passed_over as usize, MUTANTS, "{extension}");
        assert_eq!(report.passed_over > 0, report.warnings.iter().any(|warning| warning.starts_with("passed over")));
    }
}
