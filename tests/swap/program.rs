//! A user's program that names its library only through `super`.
//!
//! Its assertions hold for both crates. What it returns is compared between them.

use core::{any::type_name, fmt::Debug};

use super::library::{
    AeadCore, AeadInOut, Error, Key, KeyInit, KeySizeUser, Nonce, Tag, XNonce,
    aead::{self, TagPosition, inout::InOutBuf},
    consts::{U16, U32},
};
use super::{Cipher20, XCipher20};
use crate::Sealed;

const MESSAGE_LENGTHS: [usize; 10] = [0, 1, 15, 16, 17, 64, 65, 255, 1024, 4099];
const AAD_LENGTHS: [usize; 3] = [0, 13, 80];

pub fn run() -> Vec<Sealed> {
    let nonce = Nonce::from(*b"twelve bytes");
    let xnonce = XNonce::from(*b"twenty-four bytes, exact");
    let mut sealed = Vec::new();
    exercise::<Cipher20>(&nonce, &mut sealed);
    exercise::<XCipher20>(&xnonce, &mut sealed);
    #[cfg(feature = "reduced-round")]
    {
        exercise::<super::Cipher12>(&nonce, &mut sealed);
        exercise::<super::Cipher8>(&nonce, &mut sealed);
        exercise::<super::XCipher12>(&xnonce, &mut sealed);
        exercise::<super::XCipher8>(&xnonce, &mut sealed);
    }
    sealed
}

fn exercise<C>(nonce: &aead::Nonce<C>, sealed: &mut Vec<Sealed>)
where
    C: KeySizeUser<KeySize = U32> + AeadCore<TagSize = U16>,
    C: KeyInit + AeadInOut + Clone + Debug + Send + Sync,
{
    assert_eq!(C::TAG_POSITION, TagPosition::Postfix);
    let key = Key::from_fn(|index| 0x80 + index as u8);
    for message_length in MESSAGE_LENGTHS {
        for aad_length in AAD_LENGTHS {
            let case = Case {
                cipher: C::new(&key).clone(),
                nonce,
                aad: counting_bytes(aad_length),
                message: counting_bytes(message_length),
            };
            let (body, tag) = case.detached();
            case.separate_buffers(&body, &tag);
            case.refusals(&body, &tag);
            #[cfg(any(feature = "alloc", feature = "arrayvec", feature = "bytes"))]
            case.attached(&[&body[..], &tag].concat());
            sealed.push(Sealed {
                case: format!(
                    "{}, {message_length} + {aad_length} bytes",
                    type_name::<C>()
                ),
                body,
                tag: tag.into(),
            });
        }
    }
}

fn counting_bytes(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

struct Case<'a, C: AeadCore> {
    cipher: C,
    nonce: &'a aead::Nonce<C>,
    aad: Vec<u8>,
    message: Vec<u8>,
}

impl<C: AeadInOut<TagSize = U16>> Case<'_, C> {
    fn detached(&self) -> (Vec<u8>, Tag) {
        let Self {
            cipher,
            nonce,
            aad,
            message,
        } = self;
        let mut body = message.clone();
        let tag = cipher
            .encrypt_inout_detached(nonce, aad, body.as_mut_slice().into())
            .unwrap();
        let mut opened = body.clone();
        cipher
            .decrypt_inout_detached(nonce, aad, opened.as_mut_slice().into(), &tag)
            .unwrap();
        assert_eq!(opened, *message);
        (body, tag)
    }

    fn separate_buffers(&self, body: &[u8], tag: &Tag) {
        let Self {
            cipher,
            nonce,
            aad,
            message,
        } = self;
        let mut output = vec![0xaa; message.len()];
        let buffers = InOutBuf::new(message, &mut output).unwrap();
        assert_eq!(cipher.encrypt_inout_detached(nonce, aad, buffers), Ok(*tag));
        assert_eq!(output, body);

        output.fill(0xaa);
        let buffers = InOutBuf::new(body, &mut output).unwrap();
        cipher
            .decrypt_inout_detached(nonce, aad, buffers, tag)
            .unwrap();
        assert_eq!(output, *message);
    }

    fn refusals(&self, body: &[u8], tag: &Tag) {
        let Self { nonce, aad, .. } = self;
        let mut wrong_nonce = (*nonce).clone();
        let mut wrong_tag = *tag;
        wrong_nonce[0] ^= 1;
        wrong_tag[15] ^= 0x80;
        self.assert_refused(&wrong_nonce, aad, body, tag);
        self.assert_refused(nonce, b"other data", body, tag);
        self.assert_refused(nonce, aad, &[body, &[0]].concat(), tag);
        self.assert_refused(nonce, aad, body, &wrong_tag);
    }

    fn assert_refused(&self, nonce: &aead::Nonce<C>, aad: &[u8], body: &[u8], tag: &Tag) {
        let mut buffer = body.to_vec();
        let in_place = buffer.as_mut_slice().into();
        assert_eq!(
            self.cipher
                .decrypt_inout_detached(nonce, aad, in_place, tag),
            Err(Error)
        );
        assert_eq!(buffer, body);

        buffer.fill(0xaa);
        let separate = InOutBuf::new(body, &mut buffer).unwrap();
        assert_eq!(
            self.cipher
                .decrypt_inout_detached(nonce, aad, separate, tag),
            Err(Error)
        );
        assert_eq!(buffer, vec![0xaa; body.len()]);
    }
}

/// The calls that append the tag, each of which needs a feature for its buffer.
#[cfg(any(feature = "alloc", feature = "arrayvec", feature = "bytes"))]
impl<C: AeadInOut> Case<'_, C> {
    fn attached(&self, expected: &[u8]) {
        #[cfg(feature = "alloc")]
        self.allocating(expected);
        #[cfg(feature = "alloc")]
        self.in_place(Vec::new(), expected);
        #[cfg(feature = "arrayvec")]
        self.in_place(aead::arrayvec::ArrayVec::<u8, 8192>::new(), expected);
        #[cfg(feature = "bytes")]
        self.in_place(aead::bytes::BytesMut::new(), expected);
    }

    #[cfg(feature = "alloc")]
    fn allocating(&self, expected: &[u8]) {
        use aead::{Aead, Payload};
        let Self {
            cipher,
            nonce,
            aad,
            message,
        } = self;
        let payload = |msg| Payload { msg, aad };
        assert_eq!(cipher.encrypt(nonce, payload(message)).unwrap(), expected);
        assert_eq!(cipher.decrypt(nonce, payload(expected)).unwrap(), *message);
        assert_eq!(cipher.decrypt(nonce, payload(&expected[..15])), Err(Error));
    }

    fn in_place(&self, mut buffer: impl aead::Buffer, expected: &[u8]) {
        let Self {
            cipher,
            nonce,
            aad,
            message,
        } = self;
        buffer.extend_from_slice(message).unwrap();
        cipher.encrypt_in_place(nonce, aad, &mut buffer).unwrap();
        assert_eq!(buffer.as_ref(), expected);
        assert_eq!(
            cipher.decrypt_in_place(nonce, b"other data", &mut buffer),
            Err(Error)
        );
        assert_eq!(buffer.as_ref(), expected);
        cipher.decrypt_in_place(nonce, aad, &mut buffer).unwrap();
        assert_eq!(buffer.as_ref(), message);
    }
}

#[test]
fn a_key_slice_must_have_32_bytes() {
    for length in 0..=64 {
        let key = vec![7; length];
        assert_eq!(Cipher20::new_from_slice(&key).is_ok(), length == 32);
        assert_eq!(XCipher20::new_from_slice(&key).is_ok(), length == 32);
    }
}

#[test]
fn debug_output_does_not_depend_on_the_key() {
    let debug = |byte| format!("{:?}", XCipher20::new(&Key::from([byte; 32])));
    assert_eq!(debug(1), debug(2));
}

#[cfg(feature = "arrayvec")]
#[test]
fn a_buffer_with_no_room_for_the_tag_is_an_error() {
    let mut full = aead::arrayvec::ArrayVec::from([0; 20]);
    let cipher = XCipher20::new(&Key::default());
    assert_eq!(
        cipher.encrypt_in_place(&XNonce::default(), b"", &mut full),
        Err(Error)
    );
}

#[cfg(feature = "getrandom")]
#[test]
fn generated_keys_and_nonces_are_fresh_and_work() {
    use aead::Generate;
    assert_ne!(Key::generate(), aead::Key::<XCipher20>::generate());
    assert_ne!(Nonce::generate(), aead::Nonce::<Cipher20>::generate());
    assert_ne!(XNonce::generate(), aead::Nonce::<XCipher20>::generate());

    let mut case = Case {
        cipher: XCipher20::new(&Key::generate()),
        nonce: &XNonce::generate(),
        aad: Vec::new(),
        message: counting_bytes(100),
    };
    let (body, tag) = case.detached();
    case.cipher = XCipher20::new(&Key::generate());
    case.assert_refused(case.nonce, &case.aad, &body, &tag);
}

#[cfg(feature = "rand_core")]
#[test]
fn keys_and_nonces_come_from_the_callers_generator() {
    use aead::{Generate, rand_core};
    use core::convert::Infallible;

    struct Sevens;
    impl rand_core::TryCryptoRng for Sevens {}
    impl rand_core::TryRng for Sevens {
        type Error = Infallible;
        fn try_next_u32(&mut self) -> Result<u32, Infallible> {
            Ok(u32::from_le_bytes([7; 4]))
        }
        fn try_next_u64(&mut self) -> Result<u64, Infallible> {
            Ok(u64::from_le_bytes([7; 8]))
        }
        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
            bytes.fill(7);
            Ok(())
        }
    }

    assert_eq!(Key::generate_from_rng(&mut Sevens), [7; 32]);
    assert_eq!(XNonce::generate_from_rng(&mut Sevens), [7; 24]);
}
