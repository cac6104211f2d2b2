//! However a file was saved and named, it gives the same net.

use super::samples::{ALL, PNML, json_lines};
use super::{Folder, assert_reads, assert_refused, names, nets_of, on_threads};

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn declaring(encoding: &str, label: &str) -> String {
    PNML.replace("?>", &format!(" encoding='{encoding}'?>")).replace("caf&#233;", label)
}

#[test]
fn content_decides_the_format_whatever_the_extension() {
    for (extension, text, net) in ALL {
        for name in [extension, &extension.to_uppercase(), "txt", "xml", "pnml", "lola", "jsonl"] {
            assert_reads(&format!("a.{name}"), text, net);
        }
        assert_reads("a", text, net);
    }
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    for (extension, text, net) in ALL {
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 8] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n\n{}", text.replace('\n', " \n\t\n")).into(),
            text.trim_end().into(),
            format!("{text}\u{1a}").into(),
        ];
        for variant in variants {
            assert_reads(&format!("a.{extension}"), &variant, net);
            assert_reads("a", &variant, net);
        }
    }
}

#[test]
fn a_declared_encoding_is_obeyed() {
    for (encoding, label) in [("ISO-8859-1", "café"), ("windows-1251", "кофе"), ("Shift_JIS", "珈琲")] {
        let text = declaring(encoding, label);
        let bytes = encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap().encode(&text).0;
        let (nets, report) = Folder::new().with("a.pnml", bytes).read().unwrap();
        assert_eq!((nets[0].places[1].label.as_str(), report.warnings.len()), (label, 0));
    }
}

#[test]
fn utf8_that_declares_latin1_or_utf16_is_still_utf8() {
    for encoding in ["ISO-8859-1", "UTF-16"] {
        assert_eq!(nets_of("a.pnml", declaring(encoding, "café"))[0].places[1].label, "café");
    }
}

#[test]
fn a_mark_overrules_the_declaration() {
    let text = format!("\u{feff}{}", declaring("windows-1251", "café"));
    for bytes in [utf16(&text, u16::to_le_bytes), text.into()] {
        assert_eq!(nets_of("a.pnml", bytes)[0].places[1].label, "café");
    }
}

#[test]
fn no_encoding_is_guessed() {
    for (extension, text, _) in ALL {
        let text = text.replace("&#233;", "é");
        let legacy = encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
        for bytes in [legacy, utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)] {
            let error = Folder::new().with(&format!("a.{extension}"), bytes).read().unwrap_err();
            assert!(error.ends_with("save the file as UTF-8"), "{error}");
        }
    }
    assert_refused("a.tpn:2", b"place p;\ntrans \"pr\xfcfen\";", "not valid UTF-8");
    assert_refused("a.xml", utf16(PNML, u16::to_le_bytes), "save the file as UTF-8");
}

#[test]
fn a_bad_byte_costs_one_net_wherever_the_file_is_cut() {
    let label = |number: usize| if number % 700 == 3 { "é" } else { "e" };
    let graphs: String = (0..3000).map(|number| format!("t # {number}\nv 0 {}\n", label(number))).collect();
    let object = |number| format!(r#"{{"places":[],"transitions":[{{"id":"{}"}}],"arcs":[]}}"#, label(number));
    let objects: Vec<_> = (0..3000).map(object).collect();
    let array = format!("[{}]", objects.join(",\n"));
    for (name, text, line) in [("a.gspan", graphs, 8), ("a.jsonl", objects.join("\n"), 4), ("a.json", array, 4)] {
        let folder = Folder::new().with(name, encoding_rs::WINDOWS_1252.encode(&text).0);
        let (nets, skipped) = on_threads(1, || folder.read_skipping());
        assert_eq!((nets.len(), skipped.len()), (2995, 5), "{name}");
        assert!(skipped[0].starts_with(&format!("{name}:{line}: the text is not valid UTF-8")), "{skipped:?}");
        assert_eq!(names(&on_threads(5, || folder.read_skipping()).0), names(&nets));
    }
}

#[test]
fn a_no_break_space_separates_names() {
    assert_reads("a.net", "tr\u{a0}t p\u{a0}é -> q", "t(-p,-é,+q)");
}

#[test]
fn a_long_utf16_file_is_read_in_pieces() {
    let text = json_lines(400).concat().replace("beans", "🫘");
    assert_eq!(nets_of("a.jsonl", utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)), nets_of("a.jsonl", &text));
}

#[test]
fn text_that_cannot_be_decoded_is_refused() {
    let text = declaring("martian", "café");
    assert_refused("a.pnml", encoding_rs::WINDOWS_1252.encode(&text).0, "unknown encoding \"martian\"");
    assert_refused("a.pnml", &utf16(&format!("\u{feff}{PNML}"), u16::to_le_bytes)[..301], "not valid UTF-16");
    assert_refused("a.pnml", [0; 600], "zero bytes");
}

#[test]
fn labels_are_composed_and_spaced_once() {
    let text = PNML.replace("caf&#233;", "\n  cafe\u{301}\u{a0}\t au lait ");
    assert_eq!(nets_of("a.pnml", text)[0].places[1].label, "café au lait");
}
