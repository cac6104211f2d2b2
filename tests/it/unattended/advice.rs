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
