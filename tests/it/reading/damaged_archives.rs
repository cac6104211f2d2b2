//! Archives that are unusual or damaged, and what is kept of them.

use super::archives::{gzip, tar, zip, zstd};
use super::samples::{PNML, WOFLAN, json_lines};
use super::{Folder, assert_refused, names, nets_of};

const MEMBERS: &[(&str, &[u8])] = &[("a.pnml", PNML.as_bytes()), ("b.tpn", WOFLAN.as_bytes())];

fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for start in memchr::memmem::find_iter(&bytes.clone(), old) {
        bytes[start..start + new.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn zeros_may_follow_an_archive_but_nothing_else() {
    for (name, bytes) in [("x.tgz", gzip(tar(MEMBERS))), ("x.tar.zst", zstd(tar(MEMBERS))), ("x.zip", zip(MEMBERS))] {
        for zeros in [1, 10_000] {
            assert_eq!(nets_of(name, [&bytes[..], &vec![0; zeros]].concat()).len(), 2, "{name}");
        }
    }
    assert_refused("a.gz", [&gzip(PNML)[..], &[0; 600], b"left over from another file"].concat(), "header");
}

#[test]
fn a_volume_label_is_passed_wherever_it_lies() {
    let mut label = tar::Header::from_byte_slice(&[0; 512]).clone();
    label.set_path("monday").unwrap();
    label.as_mut_bytes()[156] = b'V';
    label.set_cksum();
    let (label, first) = (label.as_bytes().as_slice(), tar(&MEMBERS[..1]));
    let bytes = [label, &first[..first.len() - 1024], label, &tar(&MEMBERS[1..])].concat();
    assert_eq!(names(&nets_of("x", &bytes)), ["x/a.pnml", "x/b.tpn"]);
    assert_eq!(nets_of("x.tgz", gzip(bytes)).len(), 2);
}

#[test]
fn an_old_tar_is_known_by_its_checksum() {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in [("old.pnml/", ""), ("old.pnml/a.pnml", PNML)] {
        let mut header = tar::Header::new_old();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, bytes.as_bytes()).unwrap();
    }
    let bytes = builder.into_inner().unwrap();
    for (name, bytes) in [("x.tgz", gzip(&bytes)), ("x.tgz", bytes.clone()), ("x", bytes)] {
        assert_eq!(names(&nets_of(name, bytes)), [format!("{name}/old.pnml/a.pnml")]);
    }
}

#[test]
fn members_of_a_zip_that_share_a_name_are_all_read() {
    let members: [(&str, &[u8]); 3] = [("one", b"place p;"), ("two", b"place q;"), ("six", b"place r;")];
    let nets = nets_of("x.zip", replaced(&zip(&members), b"six", b"one"));
    assert_eq!(names(&nets), ["x.zip/one", "x.zip/two", "x.zip/one"]);
    assert_eq!([0, 2].map(|index| nets[index].places[0].id.as_str()), ["p", "r"]);
}

#[test]
fn a_member_that_cannot_be_unpacked_is_judged_by_its_name() {
    let with_first = |name: &str, offset: usize, value: u8| {
        let mut bytes = zip(&[(name, b"?"), MEMBERS[0]]);
        let record = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap();
        bytes[record + offset] = value;
        Folder::new().with("x.zip", bytes).read().map(|(nets, report)| (nets.len(), report.warnings))
    };
    // In the directory's record: LZMA as the method, and the flag of encryption.
    for (offset, value) in [(10, 14), (8, 1)] {
        assert_eq!(with_first("photo.JPG", offset, value), Ok((1, vec![])));
        assert!(matches!(with_first("model", offset, value), Ok((1, warnings)) if warnings[0].contains("x.zip/model")));
        assert!(with_first("b.pnml", offset, value).unwrap_err().starts_with("x.zip/b.pnml: "));
    }
}

#[test]
fn all_nets_before_a_bad_closing_checksum_are_kept() {
    let flipped = |mut bytes: Vec<u8>, from_end: usize| {
        *bytes.iter_mut().nth_back(from_end).unwrap() ^= 1;
        bytes
    };
    let checked_zstd = |bytes: &[u8]| {
        let mut compressor = zstd::bulk::Compressor::new(1).unwrap();
        compressor.include_checksum(true).unwrap();
        compressor.compress(bytes).unwrap()
    };
    let lines = |count| json_lines(count).concat().into_bytes();
    for (bytes, count) in [(PNML.into(), 1), (lines(3), 3), (lines(2000), 2000), (tar(MEMBERS), 2)] {
        let mut zipped = zip(&[("a", &bytes)]);
        zipped = replaced(&zipped, &zipped[14..18], b"oops");
        for damaged in [flipped(gzip(&bytes), 6), flipped(checked_zstd(&bytes), 0), zipped] {
            let folder = Folder::new().with("x", damaged);
            let (nets, skipped) = folder.read_skipping();
            assert_eq!(nets.len(), count);
            assert!(matches!(&skipped[..], [one] if one.contains("checksum")), "{skipped:?}");
            assert!(folder.read().is_err());
        }
    }
}

#[test]
fn the_nets_before_a_cut_are_kept_in_a_short_file_too() {
    let (lines, archive) = (gzip(json_lines(3).concat()), gzip(tar(MEMBERS)));
    for bytes in [lines, archive] {
        let (nets, skipped) = Folder::new().with("x", &bytes[..bytes.len() - 8]).read_skipping();
        assert!(nets.len() == 2 && skipped.len() == 1 && skipped[0].contains("cut off"), "{skipped:?}");
    }
}
