//! The encrypted format: a header, then numbered chunks. `README.md` lays out the bytes.

use aead_stream::{NewStream, StreamBE32, StreamPrimitive};
use xchacha20decbrw1305::{Tag, XChaCha20DecBrw1305, aead::Generate};
use zeroize::Zeroizing;

use crate::{Result, input::Input, output::Output};

type Stream = StreamBE32<XChaCha20DecBrw1305>;
type NoncePrefix = aead_stream::Nonce<XChaCha20DecBrw1305, Stream>;

const MAGIC: &[u8] = b"DBRW";
const VERSION: u8 = 1;
const NONCE_OFFSET: usize = MAGIC.len() + 1;
const HEADER_LEN: usize = NONCE_OFFSET + size_of::<NoncePrefix>();
const TAG_LEN: usize = size_of::<Tag>();
/// Plaintext bytes in every chunk but the last, which is shorter.
const CHUNK_LEN: usize = 64 * 1024;

/// The header's own tag takes position 0, and tells a wrong key from a damaged first chunk.
const HEADER_POSITION: u32 = 0;
const CHUNK_NUMBERS: std::ops::RangeInclusive<u32> = 1..=u32::MAX;

pub fn encrypt(cipher: XChaCha20DecBrw1305, input: &mut Input, output: &mut Output) -> Result<()> {
    let nonce =
        NoncePrefix::try_generate().map_err(|error| format!("cannot draw a nonce: {error}"))?;
    let header = [MAGIC, &[VERSION], &nonce].concat();
    let stream = Stream::from_aead(cipher, &nonce);
    let seal = |position, is_last, buffer: &mut Vec<u8>| {
        stream
            .encrypt_in_place(position, is_last, &header, buffer)
            .expect("a chunk is far below the cipher's length limit");
    };

    let mut buffer = chunk_buffer();
    seal(HEADER_POSITION, false, &mut buffer);
    output.write(&header)?;
    output.write(&buffer)?;

    for number in CHUNK_NUMBERS {
        buffer.resize(CHUNK_LEN, 0);
        let length = input.fill(&mut buffer)?;
        buffer.truncate(length);
        let is_last = length < CHUNK_LEN;
        seal(number, is_last, &mut buffer);
        output.write([number, length as u32].map(u32::to_le_bytes).as_flattened())?;
        output.write(&buffer)?;
        if is_last {
            return Ok(());
        }
    }
    Err(too_long(input))
}

pub fn decrypt(cipher: XChaCha20DecBrw1305, input: &mut Input, output: &mut Output) -> Result<()> {
    let (header, mut header_tag) = read_header(input)?;
    let nonce = NoncePrefix::try_from(&header[NONCE_OFFSET..]).expect("the nonce ends the header");
    let stream = Stream::from_aead(cipher, &nonce);
    stream
        .decrypt_in_place(HEADER_POSITION, false, &header, &mut header_tag)
        .map_err(|_| format!("wrong key for {input}, or its header was altered"))?;

    let mut buffer = chunk_buffer();
    for expected in CHUNK_NUMBERS {
        let number = read_chunk(input, expected, &mut buffer)?;
        let is_last = buffer.len() < CHUNK_LEN + TAG_LEN;
        // Checking under the number that the chunk claims tells a moved chunk from an altered one.
        stream
            .decrypt_in_place(number, is_last, &header, &mut *buffer)
            .map_err(|_| format!("{input} was altered: chunk {expected} fails authentication"))?;
        if number != expected {
            return Err(format!(
                "{input} was reordered: chunk {number} stands where chunk {expected} belongs"
            ));
        }
        if is_last && input.fill(&mut [0])? != 0 {
            return Err(format!("{input} was extended: data follows its last chunk"));
        }
        output.write(&buffer)?;
        if is_last {
            return Ok(());
        }
    }
    Err(too_long(input))
}

/// Returns the header and its tag, not yet authenticated.
fn read_header(input: &mut Input) -> Result<(Vec<u8>, Vec<u8>)> {
    let mut header = vec![0; HEADER_LEN + TAG_LEN];
    let length = input.fill(&mut header)?;
    if !MAGIC.starts_with(&header[..length.min(MAGIC.len())]) {
        return Err(format!(
            "{input} is not an encrypted file, or its header was altered"
        ));
    }
    if length < header.len() {
        return Err(format!("{input} is truncated: it ends inside the header"));
    }
    let version = header[MAGIC.len()];
    if version != VERSION {
        return Err(format!(
            "{input} has format version {version}, and this program reads version {VERSION}"
        ));
    }
    let tag = header.split_off(HEADER_LEN);
    Ok((header, tag))
}

/// Reads a chunk's ciphertext and tag into `buffer`, and returns the number that it claims.
fn read_chunk(input: &mut Input, expected: u32, buffer: &mut Vec<u8>) -> Result<u32> {
    let mut fields = [[0; 4]; 2];
    if input.fill(fields.as_flattened_mut())? < size_of_val(&fields) {
        return Err(format!("{input} is truncated: chunk {expected} is missing"));
    }
    let [number, length] = fields.map(u32::from_le_bytes);
    if length as usize > CHUNK_LEN {
        return Err(format!(
            "{input} was altered: chunk {expected} has an impossible length"
        ));
    }
    buffer.resize(length as usize + TAG_LEN, 0);
    if input.fill(buffer)? < buffer.len() {
        return Err(format!(
            "{input} is truncated inside chunk {expected}, or that chunk's length was altered"
        ));
    }
    Ok(number)
}

/// Never reallocates, so the one copy of the plaintext that it holds is the one wiped.
fn chunk_buffer() -> Zeroizing<Vec<u8>> {
    Zeroizing::new(Vec::with_capacity(CHUNK_LEN + TAG_LEN))
}

fn too_long(input: &Input) -> String {
    format!("{input} is too long: the format holds just under 256 TiB")
}
