//! The order in which the full chunks of one buffer are worked on.

use core::iter::zip;

use super::Error;

pub trait ChunkOrder {
    /// Calls `work` with the index of each pair of an input and an output.
    ///
    /// The error is that of the lowest index that fails. Later pairs may have been worked on or not.
    fn each_chunk<const IN: usize, const OUT: usize>(
        inputs: &[[u8; IN]],
        outputs: &mut [[u8; OUT]],
        work: impl Fn(u64, &[u8], &mut [u8]) -> Result<(), Error> + Sync,
    ) -> Result<(), Error>;
}

/// One after another, on the calling thread.
pub struct Serial;

impl ChunkOrder for Serial {
    fn each_chunk<const IN: usize, const OUT: usize>(
        inputs: &[[u8; IN]],
        outputs: &mut [[u8; OUT]],
        work: impl Fn(u64, &[u8], &mut [u8]) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        for (index, (input, output)) in zip(0.., zip(inputs, outputs)) {
            work(index, input, output)?;
        }
        Ok(())
    }
}
