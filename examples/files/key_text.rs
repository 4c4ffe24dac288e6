//! Finds the key in a file's bytes: a line of text, or the binary form that version 1 wrote.

use xchacha20decbrw1305::Key;
use zeroize::Zeroizing;

/// Keeps a mistyped command from using some other file as a key, or a key as its output.
pub const LABEL: &[u8] = b"DBRWKEY2-";
const BINARY_LABEL: &[u8] = b"DBRWKEY1";
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
pub const KEY_LEN: usize = size_of::<Key>();
/// So many digits after a label are a key or what is left of one, and no mere mention of the label.
const TELLING_DIGITS: usize = 16;

/// Boxed, so that moving it leaves no copy.
pub type SecretKey = Box<Zeroizing<[u8; KEY_LEN]>>;

pub enum Contents {
    Key(SecretKey),
    /// It starts as a key file does.
    Damaged,
    /// It starts otherwise, but has a key somewhere.
    Buried,
    Other,
}

pub fn parse(bytes: &[u8]) -> Contents {
    match parse_binary(bytes).or_else(|| parse_text(bytes)) {
        Some(contents) => contents,
        None if has_binary_key(bytes) || has_text_key(bytes) => Contents::Buried,
        None => Contents::Other,
    }
}

fn parse_binary(bytes: &[u8]) -> Option<Contents> {
    let unmarked = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    let rest = skip_comments(unmarked).strip_prefix(BINARY_LABEL)?;
    // Counted, not trimmed: the key itself may end in a byte that looks like a space.
    Some(match rest.split_at_checked(KEY_LEN) {
        Some((stored, after)) if skip_comments(after).is_empty() => {
            let mut key = SecretKey::default();
            key.copy_from_slice(stored);
            Contents::Key(key)
        }
        _ => Contents::Damaged,
    })
}

fn parse_text(bytes: &[u8]) -> Option<Contents> {
    let mut text = ascii(bytes);
    let mut is_comment = false;
    text.retain(|&byte| {
        is_comment = byte == b'#' || (is_comment && !is_line_end(byte));
        !is_comment && byte.is_ascii_graphic() && !b"\"'`".contains(&byte)
    });
    let digits = after_label(&text)?;
    let mut key = SecretKey::default();
    Some(
        match base16ct::mixed::decode(digits, &mut **key).map(<[u8]>::len) {
            Ok(KEY_LEN) => Contents::Key(key),
            _ => Contents::Damaged,
        },
    )
}

/// Unlike the words after a mention of the label, 32 random bytes are as good as never text.
fn has_binary_key(bytes: &[u8]) -> bool {
    let is_text = |bytes: &[u8]| match str::from_utf8(bytes) {
        Ok(text) => !text.contains(|c: char| c.is_control() && !c.is_whitespace()),
        // It may merely stop within a character.
        Err(error) => error.error_len().is_none(),
    };
    let windows = bytes.windows(BINARY_LABEL.len() + KEY_LEN);
    windows
        .filter_map(|window| window.strip_prefix(BINARY_LABEL))
        .any(|stored| !is_text(stored))
}

fn has_text_key(bytes: &[u8]) -> bool {
    let mut text = Zeroizing::new(bytes.to_vec());
    // Lines may be wrapped, commented or quoted.
    text.retain(|&byte| byte.is_ascii_alphanumeric() || byte == b'-');
    text.windows(LABEL.len() + TELLING_DIGITS)
        .filter_map(after_label)
        .any(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

/// The ASCII characters of a text in UTF-8, in a code page or in UTF-16.
fn ascii(bytes: &[u8]) -> Zeroizing<Vec<u8>> {
    // It never grows, so the one copy that it holds is the one wiped.
    let mut text = Zeroizing::new(Vec::with_capacity(bytes.len()));
    let (units, _) = bytes.as_chunks::<2>();
    let narrow = |high, low| (high == 0).then_some(low);
    match units.first() {
        Some([0xff, 0xfe]) => text.extend(units.iter().filter_map(|unit| narrow(unit[1], unit[0]))),
        Some([0xfe, 0xff]) => text.extend(units.iter().filter_map(|unit| narrow(unit[0], unit[1]))),
        _ => text.extend_from_slice(bytes),
    }
    text.retain(u8::is_ascii);
    text
}

fn after_label(text: &[u8]) -> Option<&[u8]> {
    let (label, rest) = text.split_at_checked(LABEL.len())?;
    label.eq_ignore_ascii_case(LABEL).then_some(rest)
}

/// Skips blank space too.
fn skip_comments(bytes: &[u8]) -> &[u8] {
    let mut rest = bytes.trim_ascii_start();
    while rest.starts_with(b"#") {
        let end = rest.iter().position(|&byte| is_line_end(byte));
        rest = rest[end.unwrap_or(rest.len())..].trim_ascii_start();
    }
    rest
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
