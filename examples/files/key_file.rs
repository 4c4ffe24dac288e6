//! Key files: a label, then the 32 bytes of the key.

use std::{
    fs::File,
    io::{self, ErrorKind},
    path::Path,
};

use xchacha20decbrw1305::{Key, KeyInit, XChaCha20DecBrw1305, aead::Generate};
use zeroize::Zeroizing;

use crate::{Result, STANDARD_STREAM, input::read_fully, staged_file::StagedFile};

/// Keeps a mistyped command from using some other file as a key, or a key as its output.
const LABEL: &[u8] = b"DBRWKEY1";
const KEY_LEN: usize = size_of::<Key>();

pub fn create(path: &Path) -> Result<()> {
    if path == Path::new(STANDARD_STREAM) {
        return Err("will not write a key to standard output: name a file".into());
    }
    let key = <[u8; KEY_LEN]>::try_generate()
        .map(Zeroizing::new)
        .map_err(|error| format!("cannot draw a key: {error}"))?;
    let write = || {
        let mut file = StagedFile::create(path)?;
        file.write_all(LABEL)?;
        file.write_all(&*key)?;
        file.commit_new()
    };
    let name = path.display();
    write().map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => format!("{name} already exists, and keygen never overwrites"),
        _ => format!("cannot write {name}: {error}"),
    })
}

/// The bytes read are wiped here; the cipher wipes its own copy when dropped.
pub fn load(path: &Path) -> Result<XChaCha20DecBrw1305> {
    let name = path.display();
    let cannot_read = |error| format!("cannot read key file {name}: {error}");
    let mut file = File::open(path).map_err(cannot_read)?;
    // The spare byte shows a file that is too long.
    let mut contents = Zeroizing::new([0; LABEL.len() + KEY_LEN + 1]);
    let length = read_fully(&mut file, &mut *contents).map_err(cannot_read)?;
    let cipher = contents[..length]
        .strip_prefix(LABEL)
        .and_then(|key| XChaCha20DecBrw1305::new_from_slice(key).ok())
        .ok_or_else(|| format!("{name} is not a key file: keygen makes one"))?;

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
    Ok(cipher)
}

pub fn is_key_file(path: &Path) -> io::Result<bool> {
    let mut start = [0; LABEL.len()];
    let length = read_fully(&mut File::open(path)?, &mut start)?;
    Ok(start[..length] == *LABEL)
}
