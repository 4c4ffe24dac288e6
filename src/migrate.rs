//! Moves stored data to and from (X)ChaCha20-Poly1305 by replacing its tag.

use aead::Error;

use crate::backend::Selected;
use crate::cipher::{to_tag, to_value};
use crate::construction::poly1305::{Conversion, retag};
use crate::{Nonce, Tag, XNonce};

macro_rules! conversions {
    ($nonce:ident: $($(#[$condition:meta])* $name:ident),+) => {$(
        $(#[$condition])*
        impl crate::$name {
            /// Checks a Poly1305 tag, and returns this cipher's tag for the same ciphertext.
            ///
            /// Nothing is decrypted. A Poly1305 forgery converts into a valid tag, so Poly1305's
            /// forgery bound applies for as long as untrusted input can reach this call.
            ///
            /// # Errors
            ///
            /// If `tag` is wrong or an input is over the limit.
            pub fn retag_from_poly1305(
                &self,
                nonce: &$nonce,
                aad: &[u8],
                ciphertext: &[u8],
                tag: &Tag,
            ) -> Result<Tag, Error> {
                let seed = self.seed(nonce);
let tag = to_value(tag);
                retag(Selected::best(), &seed, aad, ciphertext, tag, Conversion::FromPoly1305)
                    .map(to_tag)
            }

            /// Checks this cipher's tag, and returns the Poly1305 tag for the same ciphertext.
            ///
            /// # Errors
            ///
            /// If `tag` is wrong or an input is over the limit.
            pub fn retag_to_poly1305(
                &self,
                nonce: &$nonce,
                aad: &[u8],
                ciphertext: &[u8],
                tag: &Tag,
            ) -> Result<Tag, Error> {
                let seed = self.seed(nonce);
let tag = to_value(tag);
                retag(Selected::best(), &seed, aad, ciphertext, tag, Conversion::ToPoly1305)
                    .map(to_tag)
            }
        }
    )+};
}

conversions! {
    XNonce: XChaCha20DecBrw1305,
    #[cfg(feature = "reduced-round")] XChaCha12DecBrw1305,
    #[cfg(feature = "reduced-round")] XChaCha8DecBrw1305
}

conversions! {
    Nonce: ChaCha20DecBrw1305,
    #[cfg(feature = "reduced-round")] ChaCha12DecBrw1305,
    #[cfg(feature = "reduced-round")] ChaCha8DecBrw1305
}
