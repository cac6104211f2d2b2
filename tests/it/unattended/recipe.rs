//! The nightly job of the manual, as it is written there.

use super::*;
use crate::storing::sandbox::Outcome;

fn night(sandbox: &Sandbox) -> Outcome {
    let (_, section) = include_str!("../../../docs/unattended.md").split_once("## A nightly job").unwrap();
    let (recipe, _) = section.split_once("```sh\n").unwrap().1.split_once("```").unwrap();
    sandbox.write("nightly.sh", recipe);
    sandbox.shell(r#"PATH="$(dirname "$0"):$PATH" sh nightly.sh"#)
}

#[test]
fn the_nightly_job_may_run_twice_and_takes_in_new_nets() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("incoming")).unwrap();
    let mut all = vec![stars(3).remove(0); 7];
    all.iter_mut().enumerate().for_each(|(number, net)| net.name = format!("n{number}").into());
    sandbox.write("incoming/monday.jsonl", jsonl(&all[..5]));
    let mined = || serde_json::from_slice::<Value>(&sandbox.read("patterns.jsonl")).unwrap();
    for _ in 0..2 {
        night(&sandbox).succeeds();
        assert_has(&record(&sandbox), json!({"status": 0, "nets": 5, "patterns": 1}));
        assert_has(&mined(), json!({"support": 5, "size": 3}));
    }
    sandbox.write("incoming/tuesday.jsonl", jsonl(&all[5..]));
    night(&sandbox).succeeds();
    assert_has(&mined(), json!({"support": 7}));

    sandbox.write("incoming/cut.pnml", "<pnml><net>");
    night(&sandbox).fails(1, "cut.pnml");
    assert_has(&mined(), json!({"support": 7}));
}
