//! The bare hashes through their public interface, and polyHash1305 against Poly1305.

use hex_literal::hex;
use serde_json::Value;
use xchacha20decbrw1305::hazmat::universal_hash::consts::U16;
use xchacha20decbrw1305::hazmat::universal_hash::{
    Block, KeyInit, UhfBackend, UhfClosure, UniversalHash,
};
use xchacha20decbrw1305::hazmat::{
    BrwHash1271, BrwHash1305, DecBrwHash, DecBrwHash1271, DecBrwHash1305, P1271, P1305,
    PolyHash1271, PolyHash1305, PreparedKey,
};

fn poly1305(key: &[u8; 32], message: &[u8]) -> [u8; 16] {
    let [r, mask] = [0, 1].map(|half| u128::from_le_bytes(key.as_chunks().0[half]));
    let clamped = (r & 0x0fff_fffc_0fff_fffc_0fff_fffc_0fff_ffff).to_le_bytes();
    u128::from_le_bytes(PolyHash1305::hash(&clamped, message))
        .wrapping_add(mask)
        .to_le_bytes()
}

/// Section 2.5.2, and vectors 1 and 5 to 11 of appendix A.3, which aim at carries.
#[test]
fn rfc_8439_vectors() {
    let key = hex!("85d6be7857556d337f4452fe42d506a8 0103808afb0db2fd4abff6af4149f51b");
    assert_eq!(
        poly1305(&key, b"Cryptographic Forum Research Group"),
        hex!("a8061dc1305136c6c22b8baf0c0127a9")
    );

    const ONES: u128 = u128::MAX;
    let blocks =
        [0xe335_94d7_505e_43b9_u64, 0x3394_d750_5e43_79cd].map(|low| u128::from(low.swap_bytes()));
    let long = [blocks[0], blocks[1] | 1 << 64, 0, 1];
    let cases: [(u128, u128, &[u128], u128); 8] = [
        (0, 0, &[0; 4], 0),
        (2, 0, &[ONES], 3),
        (2, ONES, &[2], 3),
        (1, 0, &[ONES, ONES - 0x0f, 0x11], 5),
        (1, 0, &[ONES, ONES / 255 * 0xfe - 3, ONES / 255], 0),
        (2, 0, &[ONES - 2], ONES - 5),
        (1 | 4 << 64, 0, &long, 0x14 | 0x55 << 64),
        (1 | 4 << 64, 0, &long[..3], 0x13),
    ];
    for (r, mask, blocks, tag) in cases {
        let key = [r.to_le_bytes(), mask.to_le_bytes()]
            .concat()
            .try_into()
            .unwrap();
        let message: Vec<u8> = blocks
            .iter()
            .flat_map(|block| block.to_le_bytes())
            .collect();
        assert_eq!(poly1305(&key, &message), tag.to_le_bytes(), "{blocks:x?}");
    }
}

#[test]
fn clamped_and_masked_it_is_the_poly1305_crate() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in (0..2200).chain([70_001]) {
        let mut key = [0; 32];
        let mut message = vec![0; length];
        rng.fill(&mut key);
        rng.fill(&mut message);
        let expected = poly1305::Poly1305::new(&key.into()).compute_unpadded(&message);
        assert_eq!(poly1305(&key, &message), expected.0, "{length} bytes");
    }
}

#[test]
fn each_name_gives_its_vectors() {
    let file: Value = serde_json::from_str(include_str!("../vectors/hash.json")).unwrap();
    macro_rules! check {
        ($($name:literal => $hash:ty),+ $(,)?) => {$(
            let wanted = |case: &&Value| case["hash"] == $name && case["streams"].as_u64().is_none_or(|c| c == 4);
            let cases: Vec<_> = file["cases"].as_array().unwrap().iter().filter(wanted).collect();
            assert!(!cases.is_empty());
            for case in cases {
                let [key, message, digest] = ["key", "message", "digest"].map(|name| hex::decode(case[name].as_str().unwrap()).unwrap());
                let key = key[..].try_into().unwrap();
                let prepared = PreparedKey::new(key);
                assert_eq!(<$hash>::hash(key, &message)[..], digest, "{case}");
                assert_eq!(<$hash>::hash_prepared(&prepared, &message)[..], digest, "{case}");
                for mut hasher in [<$hash>::with_key(key), <$hash>::with_prepared_key(&prepared)] {
                    message.chunks(37).for_each(|part| hasher.update_bytes(part).unwrap());
                    assert_eq!(hasher.digest()[..], digest, "{case}");
                }
            }
        )+};
    }
    check! {
        "decBRWHash1305" => DecBrwHash1305, "BRWHash1305" => BrwHash1305, "polyHash1305" => PolyHash1305,
        "decBRWHash1271" => DecBrwHash1271, "BRWHash1271" => BrwHash1271, "polyHash1271" => PolyHash1271,
        // One stream is BRWHash.
        "BRWHash1305" => DecBrwHash<P1305, 1>, "BRWHash1271" => DecBrwHash<P1271, 1>,
    }
}

/// Feeds blocks as a cipher would: a wide batch, then one at a time.
struct Feed<'a>(&'a [Block<PolyHash1305>]);

impl xchacha20decbrw1305::hazmat::universal_hash::common::BlockSizeUser for Feed<'_> {
    type BlockSize = U16;
}

impl UhfClosure for Feed<'_> {
    fn call<B: UhfBackend<BlockSize = U16>>(self, backend: &mut B) {
        let (batches, rest) = aead::array::Array::slice_as_chunks(self.0);
        assert!(!batches.is_empty() && !rest.is_empty());
        batches
            .iter()
            .for_each(|batch| backend.proc_par_blocks(batch));
        rest.iter().for_each(|block| backend.proc_block(block));
    }
}

fn as_universal_hash<H: UniversalHash<BlockSize = U16> + KeyInit + Clone>(
    hash: fn(&[u8; 16], &[u8]) -> [u8; 16],
) {
    let key = [0x5a; 16];
    let mut message = (0..=250).cycle().take(5000).collect::<Vec<u8>>();
    let mut padded = H::new_from_slice(&key).unwrap();
    let mut fed = padded.clone();
    padded.update_padded(&message);
    message.resize(5008, 0);
    fed.update_with_backend(Feed(aead::array::Array::slice_as_chunks(&message).0));

    let digest = hash(&key, &message).into();
    assert_eq!(fed.finalize(), digest);
    assert!(padded.clone().verify(&digest).is_ok());
    assert!(padded.verify(&digest.map(|byte| byte ^ 1)).is_err());
}

#[test]
fn the_1305_forms_are_universal_hashes() {
    as_universal_hash::<DecBrwHash1305>(DecBrwHash1305::hash);
    as_universal_hash::<BrwHash1305>(BrwHash1305::hash);
    as_universal_hash::<PolyHash1305>(PolyHash1305::hash);
}

#[test]
fn debug_output_has_no_key() {
    let key = &[0x5a; 16];
    let values = (
        DecBrwHash1305::with_key(key),
        PolyHash1271::with_key(key),
        PreparedKey::<P1305>::new(key),
    );
    assert_eq!(
        format!("{values:?}"),
        "(DecBrwHash { .. }, PolyHash { .. }, PreparedKey { .. })"
    );
}
