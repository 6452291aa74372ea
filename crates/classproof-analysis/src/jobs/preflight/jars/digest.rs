//! Headers such as `SHA-256-Digest`.

use base64::prelude::{BASE64_STANDARD, Engine};
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha384, Sha512};

use crate::source::MainSection;

type HashFunction = fn(&[u8]) -> Vec<u8>;

const STRONG: [(&str, HashFunction); 3] =
    [("SHA-256", hash::<Sha256>), ("SHA-384", hash::<Sha384>), ("SHA-512", hash::<Sha512>)];
/// Tools spell it in both ways.
const WEAK: [(&str, HashFunction); 2] = [("SHA1", hash::<Sha1>), ("SHA-1", hash::<Sha1>)];

fn hash<D: Digest>(bytes: &[u8]) -> Vec<u8> {
    D::digest(bytes).to_vec()
}

/// Whether the header `ALGORITHM-Digest` with this suffix is the digest of `bytes`. It is `None` if
/// there is no such header for a known algorithm.
pub(super) fn matches(headers: &MainSection, suffix: &str, bytes: &[u8]) -> Option<bool> {
    STRONG.iter().chain(&WEAK).find_map(|(algorithm, hash)| {
        let stated = headers.value(&format!("{algorithm}-Digest{suffix}"))?;
        Some(BASE64_STANDARD.decode(stated.trim()).ok()? == hash(bytes))
    })
}

/// Whether a section has a digest that no JVM has stopped trusting.
pub(super) fn is_strong(headers: &MainSection) -> bool {
    STRONG.iter().any(|(algorithm, _)| headers.value(&format!("{algorithm}-Digest")).is_some())
}

/// Whether a section has a digest that can be checked here.
pub(super) fn is_known(headers: &MainSection) -> bool {
    matches(headers, "", b"").is_some()
}
