#![no_std]
#![no_main]

bare::round_trips!(xchacha20decbrw1305::XChaCha20DecBrw1305);
