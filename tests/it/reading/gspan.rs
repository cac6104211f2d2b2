//! gSpan text.

use super::{Folder, assert_reads, assert_refused, names, nets_of, on_threads, shape};

#[test]
fn vertex_ids_may_have_gaps_and_come_in_any_order() {
    assert_reads("a.gspan", "t # 0\nv 0 C\ne 70 0 x\nv 70 O\nv 003 N\ne 3 70 y\n", "x(-C,-O) y(-N,-O)");
}

#[test]
fn a_loop_is_one_arc_of_weight_two_and_parallel_edges_stay_apart() {
    assert_reads("a.gspan", "t # 0\nv 0 C\nv 1 O\ne 0 0 x\ne 0 1 y\ne 0 1 y", "x(-2*C) y(-C,-O) y(-C,-O)");
}

#[test]
fn graphs_are_named_by_their_ids_and_files_may_be_joined() {
    let text = "t # 7 * 12\nv 0 C\nx 1 2\nt # -1\n% more\nt 8\nv 0 C\n";
    assert_eq!(names(&nets_of("a.gspan", text)), ["a.gspan#7", "a.gspan#8"]);
    assert_eq!(names(&nets_of("a.gspan", "t # 0\nv 0 C\nt # -1\n")), ["a.gspan"]);
}

#[test]
fn a_single_large_graph_is_still_named_after_its_file() {
    let text = format!("# one graph\nt # 0\nv 0 C\n{}t # -1\n\n", "e 0 0 x\n".repeat(9000));
    assert_eq!(names(&on_threads(4, || nets_of("a.gspan", text))), ["a.gspan"]);
}

#[test]
fn bad_lines_are_refused() {
    for (line, cause) in [
        ("e 0 1 x", "\"1\", which is not a vertex"),
        ("v 0 O", "two vertices"),
        ("v 1", "cut off"),
        ("e 0", "cut off"),
        ("w 1 C", "found \"w 1 C\""),
    ] {
        assert_refused("a.gspan:3", format!("t # 0\nv 0 C\n{line}"), cause);
    }
    assert_refused("a.gspan:1", "v 0 C", "outside any graph");
}

#[test]
fn a_long_file_gives_the_same_nets_and_lines_on_any_number_of_threads() {
    let graph = |id: usize| format!("t # {id}\nv 0 C\nv 1 O\ne 0 {} x\n", if id % 1000 == 999 { 2 } else { 1 });
    let folder = Folder::new().with("a.gspan", (0..4000).map(graph).collect::<String>());
    let (nets, skipped) = on_threads(1, || folder.read_skipping());
    assert_eq!((nets.len(), skipped.len(), nets[3995].name.as_str()), (3996, 4, "a.gspan#3998"));
    assert!(skipped[3].starts_with("a.gspan:16000: "));
    assert_eq!(on_threads(5, || folder.read_skipping()), (nets, skipped));
}

#[test]
fn the_relatives_of_gspan_are_read_under_any_name() {
    for text in [
        "# t 1\nv 0 C\nv 1 O\ne 0 1 x\n",
        "# t 1\nt # 0\nv 0 C\n# t 2\nv 1 O\ne 0 1 x\n",
        "t\nv 0 C\nv 1 O\nu 0 1 x\n",
        "t # 1-0, 340\nv 0 C\nv 1 O\nu 0 1 x\n",
        "t # 4 * 2\nparent : 1\nv 0 C\nv 1 O\ne 0 1 x\nx: 0 5\n\n",
        "t # 0\nv 0 C\nv 1 O\ne 0 1 x\n\nSupport: 2\nwhere: [0, 5]\n\n-----------------\n",
    ] {
        assert_reads("graphs", text, "x(-C,-O)");
    }
}

#[test]
fn an_edge_needs_no_label_unless_it_seems_cut_off() {
    assert_reads("a.gspan", "t # 0\nv 0 C\nv 1 O\ne 0 1\ne 0 0", "(-C,-O) (-2*C)");
    assert_reads("a.gspan", "t # 0\nv 0 C\nv 1 O\ne 0 1 x\ne 0 0\n", "x(-C,-O) (-2*C)");
    assert_refused("a.gspan:4", "t # 0\nv 0 C\ne 0 0 x\ne 0 0", "cut off");
}

#[test]
fn long_files_of_grami_and_fsg_are_cut_between_their_graphs() {
    for header in ["# t 7", "t"] {
        let text = format!("{header}\nv 0 C\n# t is no header here\nv 1 O\nu 0 1 x\n").repeat(3000);
        let nets = on_threads(4, || nets_of("a.lg", text));
        assert!(nets.len() == 3000 && nets.iter().all(|net| net.arcs.len() == 2), "{header}");
    }
}

#[test]
fn a_graph_that_lists_every_edge_both_ways_has_each_once() {
    for (edges, net, warnings) in [
        ("0 1 x,1 0 x,2 1 y,1 2 y", "x(-C,-O) y(-N,-O)", 1),
        ("0 1 x,0 1 x,1 0 x,1 0 x,2 2 y", "x(-C,-O) x(-C,-O) y(-2*N)", 1),
        ("0 1 x,1 0 x,1 2 y", "x(-C,-O) x(-C,-O) y(-N,-O)", 1),
        ("0 1 x,1 0 y,2 2 y", "x(-C,-O) y(-C,-O) y(-2*N)", 1),
        ("1 0 x,1 2 y,2 2 y", "x(-C,-O) y(-N,-O) y(-2*N)", 0),
    ] {
        let text = format!("t # 0\nv 0 C\nv 1 O\nv 2 N\ne {}\n", edges.replace(',', "\ne "));
        let (nets, report) = Folder::new().with("a.gspan", text.repeat(2)).read().unwrap();
        assert_eq!((shape(&nets[0]), report.warnings.len()), (shape(&net.parse().unwrap()), warnings), "{edges}");
        assert!(report.warnings.iter().all(|warning| warning.contains("(--directed keeps them) in 2 graphs")));
    }
}

#[test]
fn a_directed_edge_leads_from_its_first_end_to_its_second() {
    let folder = Folder::new().with("a.gspan", "t # 0\nv 0 C\nv 1 O\ne 0 1 x\ne 1 0 x\ne 1 1 y\ne 1 0 z\n");
    let (nets, report) = folder.read_with(&[""], |options| options.directed = true).unwrap();
    assert_eq!(shape(&nets[0]), shape(&"x(-C,+O) x(-O,+C) y(-O,+O) z(-O,+C)".parse().unwrap()));
    assert!(report.warnings.is_empty());
}

#[test]
fn without_t_lines_a_hash_begins_a_graph() {
    let text = "# two graphs\n#\nv 0 C\nv 1 O\ne 0 1 x\n#7\nv 0 N\n# the end\n";
    assert_eq!(names(&nets_of("a.txt", text)), ["a.txt:2", "a.txt#7"]);
    let many = on_threads(4, || nets_of("a.txt", text.repeat(2000)));
    assert_eq!((many.len(), many[3998].name.as_str()), (4000, "a.txt:15994"));
    let large = format!("# one graph\n#\nv 0 C\n{}# the end\n", "e 0 0 x\n".repeat(9000));
    assert_eq!(names(&on_threads(4, || nets_of("a.txt", large))), ["a.txt"]);
}

#[test]
fn a_mesh_is_no_graph() {
    let folder = Folder::new().with("a.obj", "# cube\nv 0 0 0\nv 1 0 0\nf 1 2 1\n").with("b.gspan", "t\nv 0 C\n");
    assert_eq!(names(&folder.read().unwrap().0), ["b.gspan"]);
}

#[test]
fn two_slashes_start_a_comment_but_not_inside_a_label() {
    let net = &nets_of("a", "// one\nt\n// two\nv 0 C // three\nv 1 urn://O\ne 0 1 x\t//four\n")[0];
    assert!(net.places.iter().map(|place| &place.label).eq(["C", "urn://O"]));
    assert_eq!(net.transitions[0].label, "x");
}
