//! Key files, as keygen writes them and as editors and shells hand them back.

use crate::directory::{Directory, counting_bytes};

#[test]
fn keys_are_private_checked_and_never_overwritten() {
    let directory = Directory::new();
    let mode = directory.run("umask 0; files keygen spare; stat -c %a spare");
    assert_eq!(mode, "600\n");
    directory.run("cp key public; chmod 644 public; head -c 39 key > short; cat key key > long");
    for (script, cause) in [
        ("files keygen key", "key already exists"),
        ("files keygen -", "name a file"),
        ("files encrypt -k key plain -o key", "never overwritten"),
        ("files decrypt -k key sealed -o spare", "never overwritten"),
        ("files encrypt -k key plain -o short", "never overwritten"),
        (
            "files encrypt -k key plain >> key",
            "key is also the output",
        ),
        (
            "files encrypt -k key plain -o /dev/stdout >> spare",
            "never overwritten",
        ),
        ("files decrypt -k spare sealed -o plain", "wrong key"),
        ("files encrypt -k public plain", "open to other users"),
        ("files encrypt -k plain key", "plain is not a key file"),
        ("files encrypt -k short plain", "short is damaged"),
        ("files encrypt -k long plain", "long is damaged"),
    ] {
        directory.assert_fails(script, cause);
    }
}

#[test]
fn a_new_key_is_one_line_that_survives_editors_and_shells() {
    let directory = Directory::new();
    let text = String::from_utf8(directory.read("key")).unwrap();
    let line = text.strip_suffix('\n').unwrap();
    let digits = line.strip_prefix("DBRWKEY2-").unwrap();
    assert_eq!(hex::decode(digits).unwrap().len(), 32);

    directory.run(r#"umask 077; key=$(cat key); echo "$key" > saved"#);
    let utf16 = format!("\u{feff}# 上海\r\n{line}\r\n");
    for saved in [
        directory.read("saved"),
        line.into(),
        line.to_uppercase().into(),
        format!("\u{feff}{line}\r\n").into(),
        format!("\n\n \t{line}\u{a0} \r\n\r\n").into(),
        format!("{}\n{}\n", &line[..40], &line[40..]).into(),
        format!("# backups\n{line}\n# made in May\n").into(),
        format!("{line} # it's the new one").into(),
        format!("# old: DBRWKEY2-{}\r{line}\r", "00".repeat(32)).into(),
        format!("# {}\n{line}", "long ".repeat(5000)).into(),
        format!("\"{line}\"\n").into(),
        format!("'{line}'").into(),
        format!("`{line}`").into(),
        format!("\u{201c}{line}\u{201d}").into(),
        utf16.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        directory.write("saved", &saved);
        directory.run("files decrypt -k saved sealed | cmp - plain");
        directory.assert_fails("files encrypt -k key plain -o saved", "never overwritten");
    }
    for damaged in [
        line[..line.len() - 2].into(),
        format!("{}g", &line[..line.len() - 1]),
        format!("{line}00"),
        format!("{line}{}more", " ".repeat(5000)),
    ] {
        directory.write("saved", damaged.as_bytes());
        directory.assert_fails("files encrypt -k saved plain", "saved is damaged");
    }
}

#[test]
fn a_small_file_with_a_key_anywhere_in_it_is_never_overwritten() {
    let directory = Directory::new();
    directory.add_fixture("version1.key", "old");
    let notes = "notes ".repeat(20_000).into_bytes();
    let key = directory.read("key");
    let wide: Vec<u8> = key.iter().flat_map(|&byte| [byte, 0]).collect();
    for key in [
        &key,
        &key[..50],
        &key.to_ascii_lowercase(),
        &wide,
        &[&key[..20], b"\n> ", &key[20..]].concat(),
        &directory.read("old"),
    ] {
        for before in [&b"export KEY="[..], b"# ", b"{\"key\": \"", &notes] {
            directory.write("notes", &[before, key].concat());
            directory.assert_fails("files encrypt -k key plain -o notes", "never overwritten");
            directory.assert_fails("files encrypt -k notes plain", "among other text");
        }
    }
    let mention = b"A key starts with DBRWKEY2-, or with DBRWKEY1 if an older program wrote it.";
    for harmless in [
        mention.to_vec(),
        [b"archive", &key[..], &[0; 1 << 20]].concat(),
    ] {
        directory.write("notes", &harmless);
        directory.run("files decrypt -k key sealed -o notes; cmp notes plain");
    }
}

#[test]
fn the_key_and_the_input_must_be_two_sources() {
    let directory = Directory::new();
    directory.run("mkfifo pipe; ln key twin");
    for script in [
        "cat key | files encrypt -k /dev/stdin -o sealed",
        "cat key | files encrypt -k /dev/fd/0 /dev/stdin -o sealed",
        "cat key | files encrypt -k /dev/fd/3 -o sealed 3<&0",
        "cat key sealed | files decrypt -k /dev/stdin -o plain",
        "files encrypt -k /dev/stdin -o sealed < key",
        "files encrypt -k key twin -o sealed",
        "timeout 60 files encrypt -k pipe pipe -o sealed",
    ] {
        directory.assert_fails(script, "is also the input");
    }
    directory.run("cat key | files decrypt -k /dev/stdin sealed | cmp - plain");
}

#[test]
fn a_version_1_key_works_with_blank_space_around_it() {
    let directory = Directory::new();
    directory.add_fixture("version1.key", "key");
    directory.add_fixture("version1-1000.enc", "old");
    directory.run("files encrypt -k key plain -o sealed");
    let key = directory.read("key");
    for (before, after) in [
        ("", ""),
        ("", "\n"),
        ("\u{feff}\n", " \r\n\r\n"),
        ("# old\n", "\n# key"),
    ] {
        directory.write("key", &[before.as_bytes(), &key, after.as_bytes()].concat());
        directory
            .run("files decrypt -k key old -o opened; files decrypt -k key sealed | cmp - plain");
        assert_eq!(directory.read("opened"), counting_bytes(1000));
    }
    for damaged in [&key[..39], &[&key[..], b"x"].concat()] {
        directory.write("key", damaged);
        directory.assert_fails("files decrypt -k key old", "key is damaged");
    }
}

#[test]
fn a_version_1_key_keeps_its_own_blank_bytes() {
    let directory = Directory::new();
    directory.write("key", &[&b"DBRWKEY1"[..], &[b'\n'; 33]].concat());
    directory.run("files encrypt -k key plain -o sealed");
    directory.write("key", format!("DBRWKEY2-{}", "0a".repeat(32)).as_bytes());
    directory.run("files decrypt -k key sealed | cmp - plain");
}
