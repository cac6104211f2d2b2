use super::*;

fn advice(nets: &[Net], flags: &str) -> String {
    Sandbox::with(nets).run(&format!("mine in.jsonl --count {flags}")).stderr
}

#[test]
fn a_stop_or_thousands_of_patterns_in_few_nets_point_to_summarize() {
    assert!(advice(&stars(40), "--min-support 2 --time-limit 0.2").contains("pspan summarize"));
    assert!(advice(&stars(11), "--min-support 2").contains("pspan summarize"));
    assert!(!advice(&stars(11), "--min-support 2 --closed").contains("summarize"));
    assert!(!advice(&vec![stars(11).remove(0); 1001], "--min-support 2").contains("summarize"));
}

#[test]
fn a_threshold_above_the_nets_is_explained_in_good_grammar() {
    assert!(advice(&stars(1)[..1], "--min-support 2").contains("the input has only 1 net;"));
    assert!(advice(&stars(1), "--min-support 3").contains("the input has only 2 nets;"));
}

#[test]
fn results_for_people_say_how_many_inputs_were_skipped() {
    let sandbox = Sandbox::with(&stars(2));
    sandbox.write("good.jsonl", jsonl(&stars(2)));
    sandbox.write("bad.jsonl", [&jsonl(&stars(2))[..], b"{\"places\": 1}\n{\"places\": 2}\n"].concat());
    for command in ["mine --min-support 2", "search in.jsonl", "summarize", "compare in.jsonl", "convert"] {
        for format in ["text", "html"] {
            let result = |input| sandbox.run(&format!("{command} {input} --skip-invalid --format {format}")).succeeds();
            assert!(result("bad.jsonl").stdout.contains("2 bad inputs were skipped."), "{command} as {format}");
            assert!(!result("good.jsonl").stdout.contains("skipped"), "{command} as {format}");
        }
    }
}
