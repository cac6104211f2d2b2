use super::*;

fn load(image: Image) -> Result<Shard, ShardFault> {
    Shard::load(Bytes::Memory(Arc::new(image)), Check::Everything)
}

/// Checksums catch accidents. Here they match, so the checks of structure are on their own.
#[test]
fn a_forged_shard_is_refused_or_holds_sound_nets() {
    let notations =
        ["a(-2*p/3,+q) \u{e9}() c(--q,?r,+p)", "", "b(-a,-b,-c,-d,-e,-f,-g,-h,-i) b(+a,+b,+c,+d,+e,+f,+g,+h,+i)"];
    let mut nets = notations.map(|net| net.parse::<Net>().unwrap());
    nets[2].places[1].id = "odd".into();
    let image = ShardBuilder::of(&nets).unwrap().encode();
    let mut refused = 0;
    for position in 0..image.bytes().len() {
        for byte in [0, 1, 2, 3, 8, 9, 0x80, 0xff] {
            let Ok(shard) = load(image.forged(position, byte)) else {
                refused += 1;
                continue;
            };
            for net in shard.nets(0..shard.len()) {
                assert!(net.arcs.iter().all(|arc| arc.place.index() < net.places.len()));
                assert!(
                    net.arcs.is_sorted_by(|a, b| (a.transition, a.place, a.kind) < (b.transition, b.place, b.kind))
                );
            }
        }
    }
    assert!(refused > image.bytes().len());
}

#[test]
fn ids_that_nets_have_in_common_or_to_themselves_take_no_list() {
    let size = |ids: &dyn Fn(usize, usize) -> usize| {
        let net = |net| {
            let mut made = Net::default();
            (0..50).for_each(|place| _ = made.add_place(format!("{:04}", ids(net, place)), "", None));
            made
        };
        ShardBuilder::of((0..9).map(net)).unwrap().encode().bytes().len()
    };
    let (common, own) = (size(&|_, place| place), size(&|net, place| 50 * net + place));
    let rotated = size(&|net, place| (net + place) % 50);
    // A further id takes its offset and its four digits, and an entry of a list one byte.
    assert_eq!((own - common, rotated - common), (8 * 50 * 8, 8 * 50));
}
