//! How long each step of a path counts.
//!
//! A distance estimates how unlikely a run is to get there: [`HALF`] more means half as likely.

use super::node::Step;

pub(crate) const HALF: u32 = 4;

pub(crate) fn tuned(name: &str, default: u32) -> u32 {
    std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(default)
}

/// The distance of an instruction from the start of its method.
pub(super) fn rarity(frequency: f32) -> u8 {
    static LIMITS: std::sync::LazyLock<[u32; 2]> =
        std::sync::LazyLock::new(|| [tuned("W_EXC", 8 * HALF), tuned("W_CAP", 6 * HALF)]);
    match frequency {
        1.0.. => 0,
        ..=0.0 => LIMITS[0] as u8,
        _ => (-frequency.log2() * HALF as f32).round().min(LIMITS[1] as f32) as u8,
    }
}

impl Step {
    pub(super) fn length(self) -> u32 {
        static W: std::sync::LazyLock<[u32; 14]> = std::sync::LazyLock::new(|| {
            [
                ("DIRECT", 0),
                ("DISPATCH", 1),
                ("UNSEEN", 8),
                ("CALLBACK", 3),
                ("HANDLE", 1),
                ("LOOKUP", 0),
                ("NAME", 5),
                ("LITERAL", 5),
                ("ANNOTATION", 2),
                ("LISTED", 0),
                ("MENTIONED", 5),
                ("REFLECTIVE", 0),
                ("INTROSPECTION", 4),
                ("CONDITIONAL", 6),
            ]
            .map(|(name, default)| tuned(&format!("W_{name}"), default * HALF))
        });
        W[self as usize]
    }
}
