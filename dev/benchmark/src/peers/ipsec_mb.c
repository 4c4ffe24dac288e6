/* IPsec-MB's interface is C macros, which Rust cannot call. */
#include <intel-ipsec-mb.h>

IMB_MGR *ipsec_manager(void) {
    IMB_MGR *manager = alloc_mb_mgr(0);
    init_mb_mgr_auto(manager, NULL);
    return manager;
}

/* One unchecked job, its fastest single-message call. It computes a tag and never compares one. */
void ipsec_run(IMB_MGR *manager, int encrypt, const uint8_t *key, const uint8_t *nonce,
               const uint8_t *aad, size_t aad_length, uint8_t *data, size_t length, uint8_t *tag) {
    IMB_JOB *job = IMB_GET_NEXT_JOB(manager);
    job->cipher_mode = IMB_CIPHER_CHACHA20_POLY1305;
    job->hash_alg = IMB_AUTH_CHACHA20_POLY1305;
    job->cipher_direction = encrypt ? IMB_DIR_ENCRYPT : IMB_DIR_DECRYPT;
    job->chain_order = encrypt ? IMB_ORDER_CIPHER_HASH : IMB_ORDER_HASH_CIPHER;
    job->enc_keys = job->dec_keys = key;
    job->key_len_in_bytes = 32;
    job->iv = nonce;
    job->iv_len_in_bytes = 12;
    job->u.CHACHA20_POLY1305.aad = aad;
    job->u.CHACHA20_POLY1305.aad_len_in_bytes = aad_length;
    job->src = job->dst = data;
    job->cipher_start_src_offset_in_bytes = job->hash_start_src_offset_in_bytes = 0;
    job->msg_len_to_cipher_in_bytes = job->msg_len_to_hash_in_bytes = length;
    job->auth_tag_output = tag;
    job->auth_tag_output_len_in_bytes = 16;
    if (!IMB_SUBMIT_JOB_NOCHECK(manager)) {
        IMB_FLUSH_JOB(manager);
    }
}
