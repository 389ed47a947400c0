//! `string/hash`

use lion_core::error::Result;
use lion_core::limits::meter;

builtins! { hash:
    /// MurmurHash3 (x86, 32 bits, seed 0) of the UTF-8 bytes, unsigned. Feature-flag services
    /// bucket by it: its remainder by 100 gives each user a fixed percentile.
    /// Example: `["string/hash", "user-1"]` gives `4171401059`.
    "string/hash" => fn hash(text: &str) -> Result<f64> {
        meter::scan(text.len())?;
        Ok(murmur3(text.as_bytes()).into())
    }
}

/// Austin Appleby's algorithm. All constants are its own.
#[inline]
fn murmur3(bytes: &[u8]) -> u32 {
    let scramble = |word: u32| {
        word.wrapping_mul(0xcc9e_2d51)
            .rotate_left(15)
            .wrapping_mul(0x1b87_3593)
    };
    let (words, tail) = bytes.as_chunks();
    let mut hash = 0_u32;
    for word in words {
        hash ^= scramble(u32::from_le_bytes(*word));
        hash = hash
            .rotate_left(13)
            .wrapping_mul(5)
            .wrapping_add(0xe654_6b64);
    }
    let last_word = tail
        .iter()
        .rfold(0, |word, byte| word << 8 | u32::from(*byte));
    hash ^= scramble(last_word) ^ bytes.len() as u32;
    hash = (hash ^ hash >> 16).wrapping_mul(0x85eb_ca6b);
    hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
    hash ^ hash >> 16
}
