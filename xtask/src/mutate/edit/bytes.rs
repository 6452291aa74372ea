//! Edits that know nothing of the format.

use fastrand::Rng;

use super::pick;
use crate::random::RngExt;

pub(super) fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) -> Option<String> {
    // Of two places take the later, since a file starts with a great deal of mere text.
    let at = pick::index(rng, bytes)?.max(pick::index(rng, bytes)?);
    let (old, random) = (bytes[at], rng.u8(..));
    Some(match rng.u8(..16) {
        0 => {
            bytes.truncate(at);
            format!("cut off at {at}")
        }
        1 => {
            bytes.push(random);
            format!("{random} appended")
        }
        2 => {
            bytes.insert(at, random);
            format!("{random} inserted at {at}")
        }
        3 => format!("{} removed at {at}", bytes.remove(at)),
        _ => {
            let (flipped, near) = (old ^ 1 << rng.u8(..8), pick::number(rng, old.into()) as u8);
            bytes[at] = rng.pick(&[flipped, near, random]);
            format!("{old} to {} at {at}", bytes[at])
        }
    })
}
