//! Key files: one line of text, or the binary form that version 1 wrote.

use std::{
    fs::File,
    io::{self, ErrorKind, Write},
    path::Path,
};

use xchacha20decbrw1305::{Key, aead::Generate};
use zeroize::Zeroizing;

use crate::{Result, STANDARD_STREAM, input::read_fully, staged_file::StagedFile};

/// Keeps a mistyped command from using some other file as a key, or a key as its output.
const LABEL: &[u8] = b"DBRWKEY2-";
const BINARY_LABEL: &[u8] = b"DBRWKEY1";
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const KEY_LEN: usize = size_of::<Key>();
/// Leaves room for any blank space that an editor might add.
const MAX_FILE_LEN: usize = 4096;

/// Boxed, so that moving it leaves no copy.
pub type SecretKey = Box<Zeroizing<[u8; KEY_LEN]>>;

enum Contents {
    Key(SecretKey),
    /// It has a key file's label.
    Damaged,
    Other,
}

pub fn create(path: &Path) -> Result<()> {
    if path == Path::new(STANDARD_STREAM) {
        return Err("will not write a key to standard output: name a file".into());
    }
    let key = <[u8; KEY_LEN]>::try_generate()
        .map(Zeroizing::new)
        .map_err(|error| format!("cannot draw a key: {error}"))?;
    let mut digits = Zeroizing::new([0; 2 * KEY_LEN]);
    base16ct::lower::encode(&*key, &mut *digits).expect("there are two digits for each byte");
    let write = || {
        let mut file = StagedFile::create(path)?;
        for part in [LABEL, &*digits, b"\n"] {
            file.write_all(part)?;
        }
        file.commit_new()
    };
    let name = path.display();
    write().map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => format!("{name} already exists, and keygen never overwrites"),
        _ => format!("cannot write {name}: {error}"),
    })
}

pub fn load(path: &Path) -> Result<SecretKey> {
    let name = path.display();
    let cannot_read = |error| format!("cannot read key file {name}: {error}");
    let mut file = File::open(path).map_err(cannot_read)?;
    let key = match read(&mut file).map_err(cannot_read)? {
        Contents::Key(key) => key,
        Contents::Damaged => {
            return Err(format!(
                "key file {name} is damaged: it must hold one whole key and nothing else. \
                 Mend it or restore a copy, as no new key will open your files"
            ));
        }
        Contents::Other => {
            return Err(format!(
                "{name} is not a key file: those start with DBRWKEY, and come from keygen"
            ));
        }
    };

    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let metadata = file.metadata().map_err(cannot_read)?;
        if metadata.is_file() && metadata.permissions().mode() & 0o077 != 0 {
            return Err(format!(
                "key file {name} is open to other users: run chmod 600 on it"
            ));
        }
    }
    Ok(key)
}

/// A damaged one counts, since it may yet be mended.
pub fn is_key_file(path: &Path) -> io::Result<bool> {
    Ok(!matches!(read(&mut File::open(path)?)?, Contents::Other))
}

fn read(file: &mut File) -> io::Result<Contents> {
    // The spare byte shows a file that is too long.
    let mut bytes = Zeroizing::new(vec![0; MAX_FILE_LEN + 1]);
    let length = read_fully(file, &mut bytes)?;
    bytes.truncate(length);
    Ok(match parse(&mut bytes) {
        Contents::Key(_) if length > MAX_FILE_LEN => Contents::Damaged,
        contents => contents,
    })
}

fn parse(bytes: &mut Vec<u8>) -> Contents {
    let mut key = SecretKey::default();
    let unmarked = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    if let Some(rest) = unmarked.trim_ascii_start().strip_prefix(BINARY_LABEL) {
        // Counted, not trimmed: the key itself may end in a byte that looks like a space.
        return match rest.split_at_checked(KEY_LEN) {
            Some((stored, after)) if after.trim_ascii().is_empty() => {
                key.copy_from_slice(stored);
                Contents::Key(key)
            }
            _ => Contents::Damaged,
        };
    }
    // Drops line ends, spaces of every kind, byte order marks and the zero bytes of UTF-16.
    bytes.retain(u8::is_ascii_graphic);
    match bytes.split_at_checked(LABEL.len()) {
        Some((label, digits)) if label.eq_ignore_ascii_case(LABEL) => {
            match base16ct::mixed::decode(digits, &mut **key).map(<[u8]>::len) {
                Ok(KEY_LEN) => Contents::Key(key),
                _ => Contents::Damaged,
            }
        }
        _ => Contents::Other,
    }
}
