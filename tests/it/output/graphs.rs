//! Graphs in, graphs out.

use crate::storing::sandbox::Sandbox;

/// With a loop, parallel edges, a lone vertex, and labels that are empty or hold a space.
const GRAPHS: &str = "t # 0\nv 0 C\nv 1 red oak\nv 2\ne 0 1 x\ne 0 1 x\ne 1 1\nt # 1\nv 0 O\nv 1 C\ne 0 1 y\n";

fn with(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.gspan", text);
    sandbox
}

fn written(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.run(&format!("{arguments} --format gspan")).succeeds().stdout
}

#[test]
fn graphs_are_written_as_they_were_read_also_from_a_reservoir() {
    for (text, flag) in [(GRAPHS.to_owned(), ""), (format!("{GRAPHS}e 1 0 y\nu 0 1 z\n"), " --directed")] {
        let sandbox = with(&text);
        sandbox.run(&format!("pack a.gspan -o r{flag}")).succeeds();
        for input in ["a.gspan", "r"] {
            assert_eq!(written(&sandbox, &format!("convert {input}{flag}")), text);
        }
    }
}

#[test]
fn a_pattern_has_its_support_and_the_ids_of_its_graphs() {
    let graph = |id: usize| format!("t # {id}\nv 0 C\nv 1 C\ne 0 1 {}\n", if id % 8 == 2 { "x" } else { "y" });
    let sandbox = with(&(0..12).map(graph).collect::<String>());
    let patterns = written(&sandbox, "mine a.gspan --min-support 2 --where");
    assert!(patterns.ends_with("\nt # 1 * 2\nv 0 C\nv 1 C\ne 0 1 x\nx: 2 10\n"), "{patterns}");
}

#[test]
fn written_patterns_are_found_again_with_their_ids_and_supports() {
    let sandbox = with(&format!("{GRAPHS}e 1 0 y\ne 1 1 z\n{GRAPHS}"));
    for flags in ["", " --directed", " --labels none", " --labels places --directed"] {
        sandbox.run(&format!("mine a.gspan --min-support 1 --where -o p.gspan{flags}")).succeeds();
        let mined = sandbox.run(&format!("mine a.gspan --min-support 1 --format csv{flags}")).succeeds().stdout;
        let found = sandbox.run(&format!("search p.gspan a.gspan --format csv{flags}")).succeeds().stdout;
        assert!(mined.lines().count() > 4 && found == mined, "{flags}: {found} {mined}");
        sandbox.run("info .").says("passed over 1 file of mined patterns").says("summed up 4 nets");
    }
}

#[test]
fn nets_that_merely_look_like_graphs_are_written_as_net_graphs() {
    let sandbox = with("t # 0\nv 0 C\nv 1 O\ne 0 1 x\n");
    sandbox.shell("$0 convert a.gspan -o a.jsonl && $0 pack a.gspan --directed -o r").succeeds();
    sandbox.write("b.net", "tr t p q -> r");
    for inputs in ["a.jsonl", "r", "b.net --directed"] {
        assert_eq!(written(&sandbox, &format!("convert {inputs}")), "t # 0\nv 0 0\n");
    }
}

#[test]
fn what_would_not_read_back_is_refused() {
    let sandbox = with(GRAPHS);
    sandbox.write("b.net", "tr t p q -> r");
    sandbox.run("search b.net a.gspan --format gspan").fails(1, "it is no graph");
    sandbox.run("convert a.gspan --relabel oak //oak --format gspan").fails(1, "cannot hold the label \"red //oak\"");
}
