//! Both format versions: what they pin, and what each says about a damaged file.

use hex_literal::hex;

use crate::directory::{CHUNK, Directory, counting_bytes, flipped};

const HEADER: usize = 61;
const STORED_CHUNK: usize = CHUNK + 16;
const V1_HEADER: usize = 40;
const V1_CHUNK: usize = 65536;
const V1_STORED_CHUNK: usize = 8 + V1_CHUNK + 16;

/// The bytes come from the Python model. Chunk 1 is the one whose ciphertext is all zeros.
#[test]
fn format_version_1_is_pinned() {
    let directory = Directory::new();
    let key: Vec<u8> = (0x80..0xa0).collect();
    directory.write("key", &[b"DBRWKEY1", &key[..]].concat());
    let pinned: [&[u8]; 7] = [
        &hex!("44425257 01 404142434445464748494a4b4c4d4e4f505152"),
        &hex!("525f04c8f54bb9b855d24410b6c990d0"),
        &hex!("01000000 00000100"),
        &[0; V1_CHUNK],
        &hex!("d858faff1f1fdfa30fd3879e851ef6e8"),
        &hex!("02000000 07000000"),
        &hex!("42d2838b72dc58 3236a435a845b0c9870ba140f77ee52d"),
    ];
    directory.write("sealed", &pinned.concat());
    directory.run("files decrypt -k key sealed -o opened");
    let opened = directory.read("opened");
    assert_eq!(opened[..8], hex!("c78274bd55268f22"));
    assert_eq!(opened[V1_CHUNK..], *b"the end");
}

/// The bytes come from the Python model.
#[test]
fn format_version_2_is_pinned() {
    let directory = Directory::new();
    let key: Vec<u8> = (0x80..0xa0).collect();
    directory.write("key", format!("DBRWKEY2-{}\n", hex::encode(key)).as_bytes());
    let pinned: [&[u8]; 3] = [
        &hex!("44425257 02 404142434445464748494a4b4c4d4e4f5051525354555657"),
        &hex!("15682edf0cdb9a893fffb97725d1bbf6a7fc98a1623a4cb9725acd43eb63785a"),
        &hex!("52c3d9044f6fe2 c69ed79faa7c74bbd60f6fbfc85607ac"),
    ];
    directory.write("sealed", &pinned.concat());
    assert_eq!(directory.run("files decrypt -k key sealed"), "the end");
}

#[test]
fn files_that_version_1_wrote_still_decrypt() {
    let directory = Directory::new();
    directory.add_fixture("version1.key", "key");
    for length in [0, 1000, 66536] {
        directory.add_fixture(&format!("version1-{length}.enc"), "sealed");
        directory.run("files decrypt -k key sealed -o opened");
        assert!(directory.read("opened") == counting_bytes(length));
    }
}

#[test]
fn damage_is_named_and_leaves_no_output() {
    let directory = Directory::new();
    let sealed = directory.read("sealed");
    let (header, chunks) = sealed.split_at(HEADER);
    let chunks: Vec<_> = chunks.chunks(STORED_CHUNK).collect();
    directory.run("files encrypt -k key plain -o other");
    let foreign_chunks = &directory.read("other")[HEADER..];
    let cut = |length: usize| sealed[..length].to_vec();
    let flip = |offset| flipped(&sealed, offset);
    let in_last_chunk = "truncated, extended or altered: its last chunk, 8,";
    for (damaged, cause) in [
        (cut(0), "truncated: it ends inside the header"),
        (cut(4), "truncated: it ends inside the header"),
        (cut(HEADER - 1), "is truncated"),
        (cut(HEADER), "is truncated"),
        (cut(HEADER + 8 * STORED_CHUNK), "is truncated"),
        (cut(sealed.len() - 1), in_last_chunk),
        ([&sealed[..], &[0]].concat(), in_last_chunk),
        (flip(sealed.len() - 1), in_last_chunk),
        (
            [header, chunks[0], chunks[2]].concat(),
            "reordered: chunk 1",
        ),
        ([header, foreign_chunks].concat(), "reordered: chunk 0"),
        (sealed.repeat(2), "altered or reordered: chunk 8"),
        (flip(0), "not an encrypted file"),
        (flip(4), "format version 0"),
        ([b"DBRW\x01", &sealed[5..]].concat(), "header was altered"),
        (flip(5), "header was altered"),
        (flip(HEADER - 1), "header was altered"),
        (flip(HEADER), "altered or reordered: chunk 0"),
    ] {
        directory.assert_refuses(&damaged, cause);
    }

    // A pipe gets the chunks before the damage, and nothing after.
    directory.write("damaged", &flip(HEADER + STORED_CHUNK + 100));
    directory.run("files decrypt -k key damaged > prefix || test $? = 1");
    assert!(directory.read("prefix") == counting_bytes(CHUNK));
}

#[test]
fn damage_to_version_1_is_named_and_leaves_no_output() {
    let directory = Directory::new();
    directory.add_fixture("version1.key", "key");
    directory.add_fixture("version1-66536.enc", "sealed");
    directory.add_fixture("version1-1000.enc", "other");
    let sealed = directory.read("sealed");
    let (header, chunks) = sealed.split_at(V1_HEADER);
    let (one, last) = chunks.split_at(V1_STORED_CHUNK);
    let foreign_chunks = &directory.read("other")[V1_HEADER..];
    let cut = |length: usize| sealed[..length].to_vec();
    let flip = |offset| flipped(&sealed, offset);
    for (damaged, cause) in [
        (cut(5), "truncated: it ends inside the header"),
        (cut(V1_HEADER - 1), "truncated: it ends inside the header"),
        (cut(V1_HEADER), "truncated: chunk 1 is missing"),
        ([header, one].concat(), "truncated: chunk 2 is missing"),
        (cut(sealed.len() - 1), "truncated inside chunk 2"),
        ([header, last, one].concat(), "reordered: chunk 2"),
        ([header, one, one, last].concat(), "reordered: chunk 1"),
        ([header, &one[..4], &last[4..]].concat(), "altered: chunk 1"),
        ([header, foreign_chunks].concat(), "altered: chunk 1"),
        ([&sealed[..], &[0]].concat(), "extended"),
        (sealed.repeat(2), "extended"),
        (flip(4), "format version 3"),
        (flip(5), "header was altered"),
        (flip(V1_HEADER - 1), "header was altered"),
        (flip(V1_HEADER), "altered: chunk 1"),
        (flip(V1_HEADER + 7), "chunk 1 has an impossible length"),
        (flip(sealed.len() - 1), "altered: chunk 2"),
    ] {
        directory.assert_refuses(&damaged, cause);
    }

    directory.write("damaged", &flip(sealed.len() - 1));
    directory.run("files decrypt -k key damaged > prefix || test $? = 1");
    assert!(directory.read("prefix") == counting_bytes(V1_CHUNK));
}
