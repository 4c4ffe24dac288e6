//! Jobs that take a message from one place in memory to another. Each is checked once.

use std::cell::RefCell;
use std::hint::black_box;
use std::io::{Cursor, Read, Write};
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::thread;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use xchacha20decbrw1305::Key;
use xchacha20decbrw1305::chunked::{self, Error};

use super::{CONTEXT, KEY, Output};
use crate::timing::Job;

type VectorCall = fn(&Key, &[u8], &[u8]) -> Result<Vec<u8>, Error>;
type SliceCall = for<'a> fn(&Key, &[u8], &[u8], &'a mut [u8]) -> Result<&'a mut [u8], Error>;

pub struct Message {
    plaintext: Vec<u8>,
    sealed: Vec<u8>,
    /// As long as `sealed`.
    pub output: Output,
}

impl Message {
    pub fn new(plaintext: &[u8]) -> Self {
        let sealed = chunked::encrypt(KEY, CONTEXT, plaintext).unwrap();
        Self {
            plaintext: plaintext.to_vec(),
            output: RefCell::new(sealed.clone()),
            sealed,
        }
    }

    pub fn vectors(&self, encrypt: VectorCall, decrypt: VectorCall) -> [Job<'_>; 2] {
        let sealed = encrypt(KEY, CONTEXT, &self.plaintext).unwrap();
        assert!(decrypt(KEY, CONTEXT, &sealed).unwrap() == self.plaintext);
        [
            Box::new(move |data| drop(black_box(encrypt(KEY, CONTEXT, data).unwrap()))),
            Box::new(move |_| drop(black_box(decrypt(KEY, CONTEXT, &self.sealed).unwrap()))),
        ]
    }

    pub fn slices(&self, encrypt: SliceCall, decrypt: SliceCall) -> [Job<'_>; 2] {
        self.checked(
            move |input, output| _ = encrypt(KEY, CONTEXT, input, output).unwrap(),
            move |input, output| _ = decrypt(KEY, CONTEXT, input, output).unwrap(),
        )
    }

    pub fn blocking(&self, call_bytes: usize) -> [Job<'_>; 2] {
        self.checked(
            move |input, output| {
                let mut writer = chunked::Writer::new(KEY, CONTEXT, output).unwrap();
                for piece in input.chunks(call_bytes) {
                    writer.write_all(piece).unwrap();
                }
                writer.finish().unwrap();
            },
            move |input, output| {
                let mut reader = chunked::Reader::open(KEY, CONTEXT, input).unwrap();
                for piece in output.chunks_mut(call_bytes) {
                    Read::read_exact(&mut reader, piece).unwrap();
                }
                reader.finish().unwrap();
            },
        )
    }

    pub fn tokio(&self, call_bytes: usize) -> [Job<'_>; 2] {
        self.checked(
            move |input, output| {
                let sink = Cursor::new(output);
                let mut writer = chunked::tokio::Writer::new(KEY, CONTEXT, sink).unwrap();
                for piece in input.chunks(call_bytes) {
                    at_once(writer.write_all(piece)).unwrap();
                }
                at_once(writer.shutdown()).unwrap();
            },
            move |input, output| {
                let mut reader = chunked::tokio::Reader::open(KEY, CONTEXT, input);
                for piece in output.chunks_mut(call_bytes) {
                    at_once(reader.read_exact(piece)).unwrap();
                }
                at_once(reader.finish()).unwrap();
            },
        )
    }

    /// Each call is given its input, and an output of just the right length.
    fn checked<'a>(
        &'a self,
        seal: impl Fn(&[u8], &mut [u8]) + 'a,
        open: impl Fn(&[u8], &mut [u8]) + 'a,
    ) -> [Job<'a>; 2] {
        let length = self.plaintext.len();
        let output = &mut vec![0; self.sealed.len()];
        seal(&self.plaintext, output);
        let opened = chunked::decrypt(KEY, CONTEXT, output);
        assert!(opened.unwrap() == self.plaintext, "sealed wrongly");
        open(&self.sealed, &mut output[..length]);
        assert!(output.starts_with(&self.plaintext), "opened wrongly");
        [
            Box::new(move |data| seal(data, &mut self.output.borrow_mut())),
            Box::new(move |_| open(&self.sealed, &mut self.output.borrow_mut()[..length])),
        ]
    }
}

fn at_once<T>(future: impl Future<Output = T>) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("memory is never pending"),
    }
}

/// A thread for each share, which is a message of its own.
pub fn threads_into_slices(shares: &[Message]) -> [Job<'_>; 2] {
    [
        on_threads(shares, |plaintext, _, output| {
            chunked::encrypt_into(KEY, CONTEXT, plaintext, output).unwrap();
        }),
        on_threads(shares, |_, sealed, output| {
            chunked::decrypt_into(KEY, CONTEXT, sealed, output).unwrap();
        }),
    ]
}

pub fn threads_into_vectors(shares: &[Message]) -> [Job<'_>; 2] {
    [
        on_threads(shares, |plaintext, _, _| {
            black_box(chunked::encrypt(KEY, CONTEXT, plaintext).unwrap());
        }),
        on_threads(shares, |_, sealed, _| {
            black_box(chunked::decrypt(KEY, CONTEXT, sealed).unwrap());
        }),
    ]
}

fn on_threads(shares: &[Message], work: fn(&[u8], &[u8], &mut [u8])) -> Job<'_> {
    Box::new(move |_| {
        let mut outputs: Vec<_> = shares
            .iter()
            .map(|share| share.output.borrow_mut())
            .collect();
        thread::scope(|scope| {
            for (
                Message {
                    plaintext, sealed, ..
                },
                output,
            ) in shares.iter().zip(&mut outputs)
            {
                let output = &mut output[..];
                scope.spawn(move || work(plaintext, sealed, output));
            }
        });
    })
}
