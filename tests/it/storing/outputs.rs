//! No output replaces what a run reads, or is read by the next run.

use std::os::unix::fs::symlink;

use super::*;

const DIAGRAM: &str = r#"<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">
<process id="p"><task id="a" name="Weigh"/></process></definitions>"#;

#[test]
fn an_output_that_is_an_input_is_wrong_usage_under_any_spelling() {
    let sandbox = Sandbox::with(&nets(2, 1));
    fs::create_dir(sandbox.path("sub")).unwrap();
    symlink("in.jsonl", sandbox.path("soft")).unwrap();
    symlink("..", sandbox.path("sub/up")).unwrap();
    fs::hard_link(sandbox.path("in.jsonl"), sandbox.path("hard")).unwrap();
    let absolute = sandbox.path("in.jsonl").display().to_string();
    for name in ["in.jsonl", "./sub/../in.jsonl", "sub/up/in.jsonl", "soft", "hard", &absolute] {
        sandbox.run(&format!("mine in.jsonl --min-support 1 -o {name}")).fails(2, "would replace in.jsonl");
        sandbox.run(&format!("mine {name} --min-support 1 --stats in.jsonl")).fails(2, "--stats in.jsonl would");
    }
    sandbox.shell(r#""$0" mine - --min-support 1 -o in.jsonl < in.jsonl"#).fails(2, "would replace");
    sandbox.shell(r#""$0" mine in.jsonl --min-support 1 -o /dev/stdout >> in.jsonl"#).fails(2, "would replace");
    assert_eq!(sandbox.read("in.jsonl"), jsonl(&nets(2, 1)));
}

#[test]
fn every_command_is_refused_before_it_reads_anything() {
    let sandbox = Sandbox::new();
    sandbox.write("kept", "precious");
    let plant = "plant --patterns 1 --transitions 2 --degree 2 --min-support 1 --seed 1";
    for command in [
        "search kept absent -o kept",
        "search absent kept -o kept",
        "summarize absent kept -o kept",
        "labels kept -o kept",
        "compare absent --groups kept -o kept",
        "compare absent kept --stats kept",
        "pack kept -o kept --force",
        "convert absent --label-map kept -o kept",
        "mine absent --min-support 1 --label-map kept --stats kept",
        &format!("{plant} kept --truth kept -o out"),
        &format!("{plant} kept --truth truth -o kept --format jsonl"),
    ] {
        sandbox.run(command).fails(2, "would replace kept");
    }
    sandbox
        .run(&format!("{plant} kept --truth out.jsonl -o ./out.jsonl"))
        .fails(2, "--truth and -o name the same file");
    assert_eq!((sandbox.names(), sandbox.read("kept")), (vec!["kept".into()], b"precious".into()));
}

#[test]
fn only_json_lines_are_converted_onto_themselves_and_only_as_such() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.write("m.bpmn", DIAGRAM);
    sandbox.write("m.json", r#"{"resourceId":"canvas","stencil":{"id":"BPMNDiagram"},"childShapes":[]}"#);
    sandbox.run("convert in.jsonl -o all.pnml").succeeds();
    let before = files(&sandbox.path(""));
    for arguments in
        ["m.bpmn -o m.bpmn", "m.json -o m.json", "all.pnml -o all.pnml", "in.jsonl -o in.jsonl --format dot"]
    {
        sandbox.run(&format!("convert {arguments}")).fails(2, "would replace");
    }
    sandbox.run("convert m.bpmn --label-map in.jsonl -o in.jsonl").fails(2, "would replace");
    assert_eq!(files(&sandbox.path("")), before);

    sandbox.run("convert in.jsonl m.bpmn -o ./in.jsonl").succeeds();
    assert_eq!(open(&sandbox.path("in.jsonl")).unwrap().len(), 3);
}

#[test]
fn no_part_of_a_reservoir_is_an_output() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.run("pack in.jsonl -o r").succeeds();
    let before = files(&sandbox.path("r"));
    let shard = format!("r/{}", before.first_key_value().unwrap().0);
    symlink(&shard, sandbox.path("link")).unwrap();
    for output in ["r/manifest.pspan", "r/lock.pspan", &shard, "link"] {
        for input in ["r", "in.jsonl"] {
            sandbox.run(&format!("convert {input} -o {output}")).fails(2, "a part of a reservoir");
        }
    }
    fs::rename(sandbox.path(&shard), sandbox.path("moved")).unwrap();
    symlink("../moved", sandbox.path(&shard)).unwrap();
    sandbox.run("convert r -o moved").fails(2, "a part of the reservoir r");
    let plant = "plant r --patterns 1 --transitions 2 --degree 2 --min-support 1 --seed 1";
    sandbox.run(&format!("{plant} --truth r -o planted")).fails(2, "would replace r");
    assert_eq!(files(&sandbox.path("r")), before);

    sandbox.run("convert r -o r/notes.jsonl").succeeds();
    sandbox.run("pack r -o r --force").succeeds();
    assert_eq!(stored(&sandbox.path("r")), nets(2, 1));
}

#[test]
fn no_output_replaces_a_model_in_an_input_folder() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.shell(r#"mkdir -p m/sub far && ln -s ../far m/linked && "$0" convert in.jsonl -o m/a.pnml"#).succeeds();
    sandbox.shell("for copy in m/b.pnml m/c.pnml far/d.pnml; do cp m/a.pnml $copy; done").succeeds();
    sandbox.shell("cp in.jsonl m/sub/e.jsonl && ln -s m/a.pnml link.pnml").succeeds();
    sandbox.write("m/sub/cut.txt", &DIAGRAM[..100]);
    let checksums = || sandbox.shell("find m far -type f | sort | xargs cksum").stdout;
    let before = checksums();

    for command in ["mine m --min-support 1 -o", "summarize m --stats", "convert m -o", "search m in.jsonl -o"] {
        for model in ["m/a.pnml", "./m/sub/../sub/e.jsonl", "m/sub/cut.txt", "m/linked/d.pnml", "link.pnml"] {
            sandbox.run(&format!("{command} {model}")).fails(2, "would replace a net in the input folder m");
        }
    }
    for command in ["mine m --min-support 1", "mine --min-support 1", "convert", "search"] {
        sandbox.shell(&format!(r#""$0" {command} -o m/*.pnml"#)).fails(2, "-o m/a.pnml would replace a net");
    }
    assert_eq!(checksums(), before);

    for _night in 0..2 {
        sandbox.run("convert -o out.jsonl in.jsonl").succeeds();
        sandbox.run("convert far -o far/../all.pnml").succeeds();
    }
}

#[test]
fn a_partial_result_would_replace_no_input_either() {
    let sandbox = Sandbox::with(&nets(2, 1));
    sandbox.shell("cp in.jsonl r.partial.jsonl && echo earlier > r.jsonl").succeeds();
    let mine = "mine r.partial.jsonl --min-support 1 -o r.jsonl";
    sandbox.run(mine).fails(2, "the partial result r.partial.jsonl would replace");
    sandbox.run(&format!("{mine} --complete-only")).succeeds();
}

#[test]
fn an_extension_that_is_not_written_is_wrong_usage_without_a_format() {
    let sandbox = Sandbox::with(&nets(2, 1));
    let generate = "generate --model process --nets 1 --seed 1";
    for command in ["mine in.jsonl --top 1", "summarize in.jsonl", "convert in.jsonl", "labels in.jsonl", generate] {
        for extension in ["xlsx", "bpmn", "PNG", "pdf", "parquet", "svmlight"] {
            sandbox.run(&format!("{command} -o r.{extension}")).fails(2, "does not write");
        }
    }
    sandbox.run("convert in.jsonl -o r.csv").fails(2, "does not write .csv");
    sandbox.run("labels in.jsonl -o r.html").fails(2, "does not write .html");
    assert_eq!(sandbox.names(), ["in.jsonl"]);
    sandbox.run("mine in.jsonl --top 1 -o r.xlsx --format csv").succeeds();
    sandbox.run("mine in.jsonl --top 1 -o r.out").succeeds();
}

#[test]
fn outputs_in_an_input_folder_are_not_read() {
    let sandbox = Sandbox::with(&nets(3, 1));
    let plant = "plant . --patterns 1 --transitions 2 --degree 2 --min-support 1 --seed 1";
    for (command, outputs) in [
        ("mine . --min-support 1 -o patterns.pnml --stats run.json", "patterns.pnml run.json"),
        ("mine . --min-support 4 -o none.pnml", "none.pnml"),
        ("mine . --min-support 4 -o none.jsonl", "none.jsonl"),
        ("summarize . -o fragments.jsonl", "fragments.jsonl"),
        ("mine . --min-support 1 --ignore-case -o patterns.html", "patterns.html"),
        ("pack . -o r --force", "r"),
        (&format!("{plant} --truth truth.jsonl -o planted --force"), "truth.jsonl planted"),
    ] {
        for _night in 0..2 {
            let said = sandbox.run(command).succeeds().stderr;
            assert!(said.contains("3 nets (1 file read)") && !said.contains("warning"), "{command}: {said}");
        }
        sandbox.shell(&format!("rm -r {outputs}")).succeeds();
    }
}

#[test]
fn a_broken_diagram_never_costs_its_stored_net_unasked() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("m")).unwrap();
    for flag in ["--force", "--sync"] {
        ["m/a.bpmn", "m/b.bpmn"].into_iter().for_each(|name| sandbox.write(name, DIAGRAM));
        sandbox.run(&format!("pack m -o r {flag}")).succeeds();
        let before = files(&sandbox.path("r"));
        sandbox.write("m/b.bpmn", &DIAGRAM[..100]);
        sandbox.run(&format!("pack m -o r {flag}")).fails(1, "m/b.bpmn");
        sandbox.run("pack m -o r --append --skip-stored").fails(1, "m/b.bpmn");
        assert_eq!(files(&sandbox.path("r")), before);

        sandbox.run(&format!("pack m -o r {flag} --skip-invalid")).says("1 skipped");
        assert_eq!(stored(&sandbox.path("r")).len(), 1);
    }
}
