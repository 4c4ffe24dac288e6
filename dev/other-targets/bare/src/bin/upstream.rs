#![no_std]
#![no_main]

bare::round_trips!(chacha20poly1305::XChaCha20Poly1305);
