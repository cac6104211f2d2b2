//! A reservoir as release 0.1 wrote it. Every later release must read it, so its files never change.

use pspan::MinSupport;
use pspan::mine::Options;

use super::*;

fn fixture() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/storing/format-1")
}

/// The first shard has words of one byte, and the second, for the spare places, of two.
fn its_nets() -> Vec<Net> {
    let notations = [
        ("workshop", "assemble(-2*wheel/4,-frame,+bike) test(-bike,+bike,?power) (--bike,!frame)"),
        ("factory", "test(?power,+bike,-bike) assemble(-frame,-2*wheel/4,+bike) pack(-bike,+#1,+#2)"),
        ("caf\u{e9}", "pack(-bike,+#1,+#2) (--bike,!frame) assemble(-2*wheel/4,-frame,+bike)"),
    ];
    let mut nets = notations.map(|(name, notation)| {
        let mut net: Net = notation.parse().unwrap();
        net.name = name.into();
        net
    });
    nets[1].transitions[0].id = "bench".into();
    for spare in 0..260 {
        nets[2].add_place(format!("s{spare}"), spare.to_string(), None);
    }
    nets.into()
}

#[test]
fn it_holds_the_nets_that_were_packed() {
    assert_eq!(stored(&fixture()), its_nets());
    assert_eq!(open(&fixture()).unwrap().fingerprint(), 14_023_481_037_694_555_355);
}

#[test]
fn its_patterns_keep_their_ids() {
    let (collection, mut options) = (open(&fixture()).unwrap(), Options::new(MinSupport::nets(2)));
    options.occurrences = true;
    let describe = |pattern: &pspan::pattern::Pattern| {
        let occurrences = pattern.occurrences.iter().flatten();
        let places: Vec<_> = occurrences.map(|at| format!("{}:{}", at.name, at.transitions.join("+"))).collect();
        let labels: Vec<_> = pattern.net.transitions.iter().map(|transition| transition.label.as_str()).collect();
        format!("{} {} [{}] {}", pattern.id, pattern.support, labels.join("+"), places.join(" "))
    };
    let patterns = pspan::mine::mine(&collection, &options, &Control::default()).unwrap().to_vec().unwrap();
    let expected = [
        "7d468128ff78f282594a82e3bc70d9dd 3 [assemble] café:t2 factory:t1 workshop:t0",
        "4a00a998491d23c4b8344805aed88a80 2 [assemble+test] factory:t1+bench workshop:t0+t1",
        "a6a9085d9d0f264eb9d524856a94155c 2 [assemble+pack] café:t2+t0 factory:t1+t2",
        "b4e1a296ff41b5747df09a82030cdb76 2 [+assemble] café:t1+t2 workshop:t2+t0",
        "71b0b0c2485d80b8a4a88e41c07f99e5 2 [] café:t1 workshop:t2",
        "ce635d0c143238cf106fc22178132229 2 [pack] café:t0 factory:t2",
        "ed1385084ff13229155e69690bcee805 2 [test] factory:bench workshop:t1",
    ];
    assert_eq!(patterns.iter().map(describe).collect::<Vec<_>>(), expected);
}

#[test]
fn it_can_be_appended_to() {
    let sandbox = Sandbox::new();
    files(&fixture()).into_iter().for_each(|(name, bytes)| sandbox.write(&name, bytes));
    store(&nets(2, 1), &sandbox.path(""), IfExists::Append, 2).unwrap();
    assert_eq!(stored(&sandbox.path("")), [its_nets(), nets(2, 1)].concat());
}
