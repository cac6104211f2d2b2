use pspan::output::Format;

use super::{awkward_net, net, written};

#[test]
fn shapes_and_arrowheads_tell_the_kinds_apart() {
    let graph = written(Format::Dot, &[net("a(-2*p/4,+#1) (--#1,!p,?3*p)")]);
    let expected = [
        r#"p0 [shape=circle, width=0.3, xlabel="p (max 4)"];"#,
        "p1 [shape=circle, width=0.3];",
        r#"t0 [shape=box, label="a"];"#,
        "t1 [shape=box, width=0.15, style=filled, fillcolor=black];",
        "p0 -> t0 [label=2];",
        "t0 -> p1;",
        "p0 -> t1 [arrowhead=normalnormal];",
        "p0 -> t1 [arrowhead=none, style=dashed, label=3];",
        "p1 -> t1 [arrowhead=odot];",
        "}",
    ];
    assert_eq!(graph.lines().skip(4).map(str::trim).collect::<Vec<_>>(), expected);
}

#[test]
fn graphviz_expands_nothing_in_a_label() {
    let graph = written(Format::Dot, &[awkward_net()]);
    for label in [r#""say \"hi\" it's""#, r#""back\\slash \\N \\""#, r#""a &amp;lt; b &amp; ]]>""#, r#""\\u{1b}[31m"#] {
        assert!(graph.contains(&format!(" label={label}")), "{label}");
    }
}
