//! A folder of encrypted files.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use tokio::fs::File;
use tokio::io::{AsyncBufRead, AsyncWriteExt, BufReader, BufWriter};
use xchacha20decbrw1305::Key;
use xchacha20decbrw1305::chunked::tokio::{Reader, Writer};
use zeroize::Zeroizing;

/// tokio hands each call on a file to another thread, so those calls had better be few.
const FILE_BUFFER_LEN: usize = 128 << 10;

pub struct Store {
    key: Box<Zeroizing<[u8; size_of::<Key>()]>>,
    folder: PathBuf,
}

impl Store {
    /// `None` if the key has the wrong length.
    pub fn new(key: &[u8], folder: PathBuf) -> Option<Self> {
        let key = Box::new(Zeroizing::new(key.try_into().ok()?));
        Some(Self { key, folder })
    }

    /// The file appears whole or not at all. Its name is its context, so it opens under no other.
    pub async fn put(&self, name: &str, mut contents: impl AsyncBufRead + Unpin) -> io::Result<()> {
        let path = self.path(name)?;
        let mut partial = tempfile::Builder::new();
        let partial = partial.prefix(".partial-").tempfile_in(&self.folder)?;
        let (file, partial_path) = partial.into_parts();
        let file = BufWriter::with_capacity(FILE_BUFFER_LEN, File::from_std(file));

        let mut writer = Writer::new(self.key(), name.as_bytes(), file)?;
        tokio::io::copy_buf(&mut contents, &mut writer).await?;
        writer.shutdown().await?;

        writer.get_ref().get_ref().sync_all().await?;
        Ok(partial_path.persist(path)?)
    }

    pub async fn get(&self, name: &str) -> io::Result<Reader<BufReader<File>>> {
        let file = File::open(self.path(name)?).await?;
        let file = BufReader::with_capacity(FILE_BUFFER_LEN, file);
        Ok(Reader::open(self.key(), name.as_bytes(), file))
    }

    fn key(&self) -> &Key {
        (&**self.key).into()
    }

    /// No name can leave the folder, or be that of a partial file.
    fn path(&self, name: &str) -> io::Result<PathBuf> {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
        if name.starts_with('.') || !name.bytes().all(is_plain) {
            let rule = "a name has only letters, digits, -, _ and dots, and starts with no dot";
            return Err(io::Error::new(ErrorKind::InvalidFilename, rule));
        }
        Ok(self.folder.join(name))
    }
}
