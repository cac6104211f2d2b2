//! Compressed files and archives.

use std::io::{Cursor, Write};

use super::samples::{ALL, PNML, WOFLAN, json_lines};
use super::{Folder, assert_reads, assert_refused, names, nets_of, on_threads};

type Members<'a> = &'a [(&'a str, &'a [u8])];

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    zstd::encode_all(bytes.as_ref(), 1).unwrap()
}

pub fn tar(members: Members) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(name, bytes) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

pub fn zip(members: Members) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in members {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

const MEMBERS: Members = &[
    ("m/a.pnml", PNML.as_bytes()),
    ("m/README", b"nets"),
    ("__MACOSX/m/._a.pnml", b"\0"),
    ("b.tpn", WOFLAN.as_bytes()),
];

#[test]
fn every_format_may_be_compressed_under_any_name() {
    for (extension, text, net) in ALL {
        assert_reads(&format!("a.{extension}.GZ"), gzip(text), net);
        assert_reads("a", zstd(text), net);
        assert_reads("a.gz", text, net);
    }
}

#[test]
fn compressed_files_may_be_joined() {
    let text = json_lines(500).concat();
    let (first, second) = text.as_bytes().split_at(70_000);
    assert_eq!(nets_of("a.gz", [gzip(first), gzip(second)].concat()), nets_of("a", &text));
    assert_eq!(nets_of("a.zst", [zstd(first), zstd(second)].concat()), nets_of("a", &text));
}

#[test]
fn an_archive_is_read_like_a_folder() {
    for (name, bytes) in [
        ("x.zip", zip(MEMBERS)),
        ("x.tar", tar(MEMBERS)),
        ("x.tgz", gzip(tar(MEMBERS))),
        ("x.tar.zst", zstd(tar(MEMBERS))),
    ] {
        let (nets, report) = Folder::new().with(name, bytes).read_paths(&[name], false).unwrap();
        assert_eq!(names(&nets), [format!("{name}/m/a.pnml"), format!("{name}/b.tpn")]);
        assert_eq!((report.files, report.passed_over), (2, 2));
    }
}

#[test]
fn archives_may_nest_up_to_a_limit() {
    let nested = gzip(tar(&[("in.zip", &zip(&[("a.pnml.gz", &gzip(PNML))]))]));
    assert_eq!(names(&nets_of("x.tar.gz", nested)), ["x.tar.gz/in.zip/a.pnml.gz"]);
    assert_refused("a.gz", (0..9).fold(Vec::from(PNML), |bytes, _| gzip(bytes)), "limit of 8 layers");
}

#[test]
fn a_bad_member_is_named_and_can_be_skipped() {
    let members: Members = &[("a.lola", b"PLACE p;\nMARKING"), ("b.tpn", WOFLAN.as_bytes())];
    for bytes in [zip(members), gzip(tar(members))] {
        let (nets, skipped) = Folder::new().with("x", bytes).read_skipping();
        assert_eq!(names(&nets), ["x/b.tpn"]);
        assert!(matches!(&skipped[..], [message] if message.starts_with("x/a.lola:2: ")));
    }
}

#[test]
fn an_archive_that_is_cut_off_is_refused() {
    let plain = tar(MEMBERS);
    let wholes = [
        ("x.tar.gz", gzip(&plain)),
        ("x.zip", zip(MEMBERS)),
        ("x.tpn.zst", zstd(WOFLAN)),
        ("x.tar", plain[..plain.len() - 1024].into()),
    ];
    for (name, bytes) in wholes {
        let step = if name == "x.tar" { 64 } else { 7 };
        for length in (0..bytes.len()).step_by(step).chain([bytes.len() - 1]) {
            let message = Folder::new().with(name, &bytes[..length]).with("z.tpn", WOFLAN).read().unwrap_err();
            assert!(message.starts_with(name), "{message}");
        }
    }
}

#[test]
fn a_wrong_checksum_is_refused() {
    let mut bytes = gzip(tar(MEMBERS));
    let checksum = bytes.len() - 6;
    bytes[checksum] ^= 1;
    assert_refused("x.tar.gz", bytes, "checksum");
}

#[test]
fn the_nets_before_a_cut_do_not_depend_on_the_threads() {
    let bytes = gzip(json_lines(2000).concat());
    let folder = Folder::new().with("a.jsonl.gz", &bytes[..bytes.len() / 2]);
    let (nets, skipped) = on_threads(1, || folder.read_skipping());
    assert!(nets.len() > 500 && skipped[0].contains("cut off"));
    assert_eq!(on_threads(7, || folder.read_skipping()), (nets, skipped));
}

#[test]
fn a_decompression_bomb_is_refused() {
    let blanks = zstd(vec![b' '; 1 << 20]).repeat(5000);
    assert_refused("a.pnml.zst", [zstd("<pnml>"), blanks].concat(), "expands beyond the limit");
}

#[test]
fn other_compression_is_never_passed_over_in_silence() {
    assert_refused("a.pnml.xz", b"\xfd7zXZ\0", "xz is not read");
    let (_, report) = Folder::new().with("more.7z", b"7z\xbc\xaf").with("a.pnml", PNML).read().unwrap();
    assert!(report.warnings[0].starts_with("passed over 1 file packed with 7z: more.7z: 7z is not read"));
}
