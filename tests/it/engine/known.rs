use super::{at_least, mine, parse};

fn sizes_and_supports(nets: &[&str], min_support: u64) -> Vec<(usize, u64)> {
    mine(&parse(nets), &at_least(min_support)).iter().map(|pattern| (pattern.size(), pattern.support)).collect()
}

#[test]
fn one_place_of_three_transitions_is_not_three_places_of_two() {
    let nets = ["a(-#1,-#2) b(-#1,-#3) c(-#1,-#4)", "a(-#1,-#2) b(-#2,-#3) c(-#3,-#1)"];
    assert_eq!(sizes_and_supports(&nets, 2), [(2, 2), (2, 2), (2, 2), (1, 2), (1, 2), (1, 2)]);
}

#[test]
fn an_infrequent_edge_keeps_its_ends_apart() {
    let nets = ["a(-#0,+p) b(-p,+q) c(-q,+#0)", "a(-#0,+p) b(-p,+q) c(-q,+#1)"];
    assert_eq!(sizes_and_supports(&nets, 2), [(2, 2), (2, 2), (1, 2), (1, 2), (1, 2)]);
}

#[test]
fn identical_nets_each_count_and_repeats_within_a_net_do_not() {
    assert_eq!(sizes_and_supports(&["a(-p)", "a(-p)", "a(-p#1) a(-p#2)"], 1), [(1, 3)]);
}

#[test]
fn equal_branches_cost_neither_their_orders_nor_their_subsets() {
    let ends = |sign, name| (0..30).map(|branch| format!("{sign}#{name}{branch}")).collect::<Vec<_>>().join(",");
    let work: String = (0..30).map(|branch| format!("work(-#a{branch},+#b{branch}) ")).collect();
    let fork = format!("split({}) {work} join({})", ends('+', 'a'), ends('-', 'b'));
    // Three single transitions, and 1 to 30 branches with the split, the join or both.
    assert_eq!(sizes_and_supports(&[&fork, &fork], 2).len(), 3 + 3 * 30);
}

#[test]
fn a_place_of_thousands_of_equal_transitions_gives_one_pattern_a_size() {
    let hub: String = (0..3000).map(|branch| format!("a(-hub,+#{branch}) ")).collect();
    let mut options = at_least(1);
    options.max_size = Some(6);
    assert_eq!(mine(&parse(&[&hub]), &options).len(), 6);
}

#[test]
fn ids_never_change() {
    let nets = parse(&["assemble(-2*wheel/4,-frame,+bike) ride(?bike,--rain,!dirt) sell(-bike,-#1,+#1)"]);
    assert_eq!(mine(&nets, &at_least(1))[0].id.to_string(), "394c3bdef2df15e5dbc97a4cb7d8ddcc");
    let ring = parse(&["a(-#1,-#2) a(-#2,-#3) b(-#3,-#4) a(-#4,-#1) c(-#1,+#5) c(-#2,+#5)"]);
    assert_eq!(mine(&ring, &at_least(1))[0].id.to_string(), "209cea958e98b3b9a3a0a612913f530a");
}

#[test]
fn transitions_may_have_hundreds_of_distinct_ports() {
    let ports = |sign, range: std::ops::Range<usize>| range.map(|p| format!("{sign}p{p},")).collect::<String>();
    let net = format!("a({}) b({}) c({})", ports('+', 0..600), ports('-', 0..400), ports('-', 300..600));
    let nets = parse(&[&net, &net.replace("c(-p300,", "c(-p300#2,")]);
    let options = at_least(2);
    let patterns = mine(&nets, &options);
    assert_eq!(patterns.iter().map(|pattern| pattern.size()).collect::<Vec<_>>(), [2, 1, 1, 1]);
    super::brute::assert_exact(&nets, &options, &patterns);
}
