//! The AEAD operations, behind one interface. `other-targets/` uses this file too, without `std`.

use aead::inout::InOutBuf;

pub type Tag = [u8; 16];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Encrypt,
    Decrypt,
    Verify,
    EncryptVectored,
    DecryptVectored,
    RetagToPoly1305,
    RetagFromPoly1305,
}

impl Operation {
    pub const ALL: [Self; 7] = [
        Self::Encrypt,
        Self::Decrypt,
        Self::Verify,
        Self::EncryptVectored,
        Self::DecryptVectored,
        Self::RetagToPoly1305,
        Self::RetagFromPoly1305,
    ];

    pub fn takes_tag(self) -> bool {
        !matches!(self, Self::Encrypt | Self::EncryptVectored)
    }

    /// Turns `data` into this operation's input, and returns the tag that it accepts.
    pub fn prepare(self, cipher: &dyn Cipher, nonce: &[u8], aad: &[u8], data: &mut [u8]) -> Tag {
        if !self.takes_tag() {
            return Tag::default();
        }
        let tag = cipher
            .run(Self::Encrypt, nonce, aad, data.into(), &Tag::default())
            .unwrap();
        match self {
            Self::RetagFromPoly1305 => cipher
                .run(Self::RetagToPoly1305, nonce, aad, data.into(), &tag)
                .unwrap(),
            _ => tag,
        }
    }
}

pub trait Cipher: Sync {
    /// The tag that the operation gives, or else the one that it accepted.
    fn run(
        &self,
        operation: Operation,
        nonce: &[u8],
        aad: &[u8],
        data: InOutBuf<'_, '_, u8>,
        tag: &Tag,
    ) -> Option<Tag>;
}

/// Cuts where the keystream and the hash both have to carry state over.
pub fn three_slices(data: &mut [u8]) -> [&mut [u8]; 3] {
    let (first, rest) = data.split_at_mut(data.len() / 3);
    let (second, third) = rest.split_at_mut(rest.len().min(7));
    [first, second, third]
}

/// Implements [`Cipher`] for one of the library's ciphers.
macro_rules! cipher {
    ($cipher:ty) => {
        impl Cipher for $cipher {
            fn run(
                &self,
                operation: Operation,
                nonce: &[u8],
                aad: &[u8],
                data: InOutBuf<'_, '_, u8>,
                tag: &Tag,
            ) -> Option<Tag> {
                let nonce = nonce.try_into().unwrap();
                let tag = tag.into();
                let (head, rest) = aad.split_at(aad.len() / 2);
                let result = match operation {
                    Operation::Encrypt => self.encrypt_inout_detached(nonce, aad, data),
                    Operation::Decrypt => self
                        .decrypt_inout_detached(nonce, aad, data, tag)
                        .map(|()| *tag),
                    Operation::Verify => self.verify(nonce, aad, data.get_in(), tag).map(|()| *tag),
                    Operation::EncryptVectored => self.encrypt_vectored(
                        nonce,
                        &[head, rest],
                        &mut three_slices(data.into_out()),
                    ),
                    Operation::DecryptVectored => self
                        .decrypt_vectored(
                            nonce,
                            &[head, rest],
                            &mut three_slices(data.into_out()),
                            tag,
                        )
                        .map(|()| *tag),
                    Operation::RetagToPoly1305 => {
                        self.retag_to_poly1305(nonce, aad, data.get_in(), tag)
                    }
                    Operation::RetagFromPoly1305 => {
                        self.retag_from_poly1305(nonce, aad, data.get_in(), tag)
                    }
                };
                result.ok().map(Into::into)
            }
        }
    };
}
