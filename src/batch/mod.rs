#![doc = include_str!("guide.md")]

// calls.rs is where a reader of the code starts.
mod blocks;
pub(crate) mod calls;
pub(crate) mod choice;
pub(crate) mod lanes;
mod message;
#[cfg(feature = "alloc")]
mod records;
pub(crate) mod tags;

pub use message::Message;

/// Gives a cipher its two methods.
macro_rules! methods {
    ($name:ident, $size:ident, $rounds:ident) => {
        impl $name {
            fn for_batch(&self) -> $crate::batch::calls::Cipher<'_> {
                $crate::batch::calls::Cipher {
                    selected: Selected::best(),
                    key: &self.key,
                    rounds: Rounds::$rounds,
                }
            }

            /// Encrypts each message in place, and writes its tag over its last 16 bytes.
            ///
            /// The bytes are those of single calls, and so is the rule: each message needs a nonce
            /// that this key has never used. Nothing checks that. [`batch`](crate::batch) has examples.
            ///
            /// # Errors
            ///
            /// If any buffer is under 16 bytes, or any input is over 2^38 − 128. No buffer has changed
            /// then.
            pub fn encrypt_batch(
                &self,
                messages: &mut [$crate::batch::Message<'_, $size>],
            ) -> Result<(), Error> {
                self.for_batch().seal(messages)
            }

            /// Checks each message, and decrypts in place those that pass.
            ///
            /// # Errors
            ///
            /// If any message failed. Its buffer is as it was, and the others are decrypted all the
            /// same. [`Message::plaintext`](crate::batch::Message::plaintext) gives each one's verdict.
            pub fn decrypt_batch(
                &self,
                messages: &mut [$crate::batch::Message<'_, $size>],
            ) -> Result<(), Error> {
                self.for_batch().open(messages)
            }
        }
    };
}
pub(crate) use methods;
