use std::path::Path;

use pspan::Error;
use pspan::collection::Collection;
use pspan::net::Net;
use pspan::output::{Format, RunInfo, Writer};

use super::{awkward_net, net, written};

const FORMATS: [&str; 8] = ["text", "jsonl", "pnml", "dot", "netgraph", "gspan", "html", "svg"];

fn formats() -> [Format; 8] {
    FORMATS.map(|name| name.parse().unwrap())
}

#[test]
fn a_format_is_known_by_its_name_or_extension() {
    assert_eq!(formats().map(|format| format.to_string()), FORMATS);
    assert!(matches!("yaml".parse::<Format>(), Err(Error::Settings(text)) if text.contains("text, jsonl")));
    let found = ["a.TXT", "a.b.pnml", "a.gv", "a.htm", "a.yaml", "pnml"].map(|path| Format::of_path(Path::new(path)));
    assert_eq!(found, [Some(Format::Text), Some(Format::Pnml), Some(Format::Dot), Some(Format::Html), None, None]);
}

#[test]
fn bytes_depend_on_neither_batches_nor_threads() {
    let nets: Vec<_> = (0..40).map(|index| net(&format!("a{index}(-p,+q) b(-q,+r{})", index % 7))).collect();
    for format in formats() {
        let expected = written(format, &nets);
        for (threads, batch) in [(1, 1), (3, 7)] {
            let in_batches = || {
                let mut writer = Writer::new(Vec::new(), format, RunInfo::default()).unwrap();
                nets.chunks(batch).for_each(|nets| writer.nets(nets).unwrap());
                writer.finish().unwrap()
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(in_batches) == expected.as_bytes(), "{format}");
        }
    }
}

#[test]
fn a_collection_is_written_as_its_nets_are_and_numbered_on_from_those_before() {
    let nets: Vec<_> = (0..600).map(|index| net(&format!("a{index}(-p,+q) b(-q,+r{})", index % 7))).collect();
    let collection = Collection::from_nets(&nets[1..599]).unwrap();
    let rewrite = |net: &mut Net| net.name = "rewritten".into();
    let mut expected = nets.clone();
    expected[1..599].iter_mut().for_each(rewrite);
    for format in formats() {
        let mut writer = Writer::new(Vec::new(), format, RunInfo::default()).unwrap();
        writer.nets(&nets[..1]).unwrap();
        writer.collection(&collection, rewrite, &Default::default()).unwrap();
        writer.nets(&nets[599..]).unwrap();
        assert!(writer.finish().unwrap() == written(format, &expected).as_bytes(), "{format}");
    }
}

#[test]
fn a_quote_is_escaped_wherever_it_stands_in_a_text_of_any_length() {
    for length in 0..12 {
        for quote in 0..=length {
            let name: String =
                ('a'..).take(length).zip(0..).map(|(sign, at)| if at == quote { '"' } else { sign }).collect();
            let line: serde_json::Value = serde_json::from_str(&written(Format::Jsonl, &[Net::new(&name)])).unwrap();
            assert_eq!(line["name"], name);
        }
    }
}

#[test]
fn a_batch_of_many_chunks_stays_in_order() {
    let mut nets = vec![net("a(-p,+q) b(-q,+r)"); 10_000];
    nets.iter_mut().enumerate().for_each(|(index, net)| net.name = index.to_string().into());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let output = pool.install(|| written(Format::Jsonl, &nets));
    assert!(output.lines().map(|line| line.split('"').nth(3).unwrap()).eq(nets.iter().map(|net| net.name.as_str())));
}

#[test]
fn no_format_passes_a_control_character_on() {
    for format in formats() {
        let is_obeyed = |character: char| (character.is_control() && character != '\n') || character == '\u{202e}';
        assert_eq!(written(format, &[awkward_net()]).chars().find(|&character| is_obeyed(character)), None, "{format}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    for format in formats() {
        let mut room = [0; 16];
        let result = Writer::new(&mut room[..], format, RunInfo::default()).and_then(|mut writer| {
            writer.nets(&[awkward_net()])?;
            writer.finish()
        });
        assert!(matches!(result, Err(Error::Output(_))), "{format}");
    }
}

#[test]
fn a_report_that_cannot_hold_all_keeps_the_first_and_the_largest_and_says_so() {
    let mut nets = vec![net("small()"); 6000];
    nets.push(net("late(+p) large(-p)"));
    let report = written(Format::Html, &nets);
    assert!(report.contains("leaves out 1,001 nets: it lists the first 4,000 and the 1,000 largest of the rest"));
    assert_eq!(report.matches(r#""number":"#).count(), 5000);
    assert!(report.contains(r#""number":6001"#) && !report.contains(r#""number":5000"#));
}

#[test]
fn a_bad_arc_is_an_error_in_every_format_and_in_a_search_and_no_drawing() {
    let mut bad = net("a(-p)");
    bad.arcs[0].place.0 = 7;
    for format in formats() {
        let result = Writer::new(Vec::new(), format, RunInfo::default()).unwrap().nets(std::slice::from_ref(&bad));
        assert!(matches!(result, Err(Error::Invalid { cause, .. }) if cause.contains("an arc leads to")), "{format}");
    }
    assert!(pspan::output::svg(&bad).contains("Not a well-formed net"));
    let collection = Collection::from_nets(&[net("a(-p)")]).unwrap();
    let found = pspan::mine::search(&collection, &[bad], &Default::default(), &Default::default());
    assert!(matches!(found, Err(Error::Invalid { cause, .. }) if cause.contains("an arc leads to")));
}
