//! Alone in its program, as it needs rayon's global pool to be unstarted.

use xchacha20decbrw1305::chunked::{par_decrypt, par_encrypt};

#[test]
fn the_parallel_calls_start_no_thread_for_a_small_message() {
    let key = &[7; 32].into();
    let plaintext = vec![1; (1 << 20) - 1];
    let sealed = par_encrypt(key, b"", &plaintext).unwrap();
    assert!(par_decrypt(key, b"", &sealed).unwrap() == plaintext);
    let first_use = rayon::ThreadPoolBuilder::new().build_global();
    assert!(first_use.is_ok());
}
