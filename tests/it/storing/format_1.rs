//! Reservoirs as the releases 0.1 wrote them. Every later release must read them, so their files never change.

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

/// Release 0.1.1 packed five of these files and appended the sixth. Release 0.1.2 synced them, and a seventh away.
fn write_models(sandbox: &Sandbox) {
    fs::create_dir(sandbox.path("m")).unwrap();
    for number in 0..6 {
        let net = serde_json::json!({
            "places": [{"id": "p", "label": "stock", "capacity": number % 2 + 2}],
            "transitions": [{"id": "t", "label": "take"}, {"id": "u", "label": format!("step {number}")}],
            "arcs": [{"source": "p", "target": "t", "weight": 2}, {"source": "u", "target": "p"}],
        });
        sandbox.write(&format!("m/{number}.json"), net.to_string());
    }
}

#[test]
fn that_of_each_release_opens_whole_and_can_be_appended_to_and_synced() {
    for (release, flags) in
        [("0.1.1", ["--sync", "--append --skip-stored"]), ("0.1.2", ["--append --skip-stored", "--sync"])]
    {
        let sandbox = Sandbox::new();
        write_models(&sandbox);
        let old = files(&fixture().with_file_name(format!("format-1-by-{release}")));
        fs::create_dir(sandbox.path("r")).unwrap();
        old.iter().for_each(|(name, bytes)| sandbox.write(&format!("r/{name}"), bytes));
        let is_as_the_folder = || {
            for command in ["info --json", "mine --min-support 1 --where --format jsonl"] {
                let [packed, text] =
                    ["r", "m"].map(|input| sandbox.run(&format!("{command} {input}")).succeeds().stdout);
                assert_eq!(packed, text, "{release}: {command}");
            }
        };
        is_as_the_folder();
        for (number, flags) in flags.iter().enumerate() {
            sandbox.shell(&format!("cp m/0.json m/new{number}.json && $0 pack m -o r {flags}")).says("added 1 net ");
            is_as_the_folder();
        }
        assert!(old.keys().all(|name| sandbox.path("r").join(name).exists()));
        sandbox.shell("rm m/3.json && sed -i s/step/stop/ m/4.json && $0 pack m -o r --sync").says("dropped 2, kept 6");
        is_as_the_folder();
        sandbox.run("verify r").succeeds();
    }
}
