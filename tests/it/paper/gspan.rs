use pspan::output::{Format, RunInfo, Writer};

use super::{net, written};

#[test]
fn equal_taggings_get_equal_numbers_whatever_the_order_of_the_nodes() {
    let nets = ["a(-p,+q) b(-q) c(+r)", "b(-q) a(+q,-p)", "a(-p,+q) b(-2*q)"].map(net);
    let expected = "t # 0\nv 0 0\nv 1 1\nv 2 2\ne 0 1 0\nt # 1\nv 0 1\nv 1 0\ne 0 1 0\nt # 2\nv 0 0\nv 1 3\ne 0 1 1\n";
    assert_eq!(written(&nets, Format::Gspan), expected);

    let mut writer = Writer::new(Vec::new(), Format::Gspan, RunInfo::default()).unwrap();
    nets.chunks(1).for_each(|batch| writer.nets(batch).unwrap());
    assert_eq!(writer.finish().unwrap(), expected.as_bytes());
}

#[test]
fn an_edge_between_like_nodes_has_one_number_from_either_end() {
    let text =
        written(&["a(-#1,+#2) a(-#2,+#3)", "a(-#2,+#3) a(-#1,+#2)", "a(-#1,+#2) a(-#1,+#3)"].map(net), Format::Gspan);
    let edges: Vec<_> = text.lines().filter(|line| line.starts_with('e')).collect();
    assert_eq!(edges, ["e 0 1 0", "e 0 1 0", "e 0 1 1"]);
}
