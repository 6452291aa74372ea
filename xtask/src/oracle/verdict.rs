//! HotSpot's answer about one class.

use serde::{Deserialize, Serialize};

/// What came of loading and linking a class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    /// The class loaded and linked.
    Ok,
    /// The JVM threw `error`, a simple class name such as `VerifyError`.
    Threw { error: String, message: String },
    /// The JVM died or hung.
    Crashed { reason: String },
    /// On a class path only: the platform has a class of this name, so this one is never read.
    HiddenByPlatform,
}

/// A verdict, with whether a supertype is at fault and how much the JVM had to load.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DetailedVerdict {
    pub verdict: Verdict,
    /// The class loaded, but one of its supertypes does not link even when asked to by itself.
    pub supertype_failed: bool,
    /// The size of all the classes that were loaded, except the platform's.
    pub bytes_loaded: usize,
}

impl Verdict {
    /// `ok`, `crashed`, `platform` or the simple name of the error.
    pub fn label(&self) -> &str {
        match self {
            Self::Ok => "ok",
            Self::Threw { error, .. } => error,
            Self::Crashed { .. } => "crashed",
            Self::HiddenByPlatform => "platform",
        }
    }

    /// The whole message, which for a `VerifyError` runs to many lines.
    pub fn message(&self) -> &str {
        match self {
            Self::Threw { message, .. } => message,
            Self::Crashed { reason } => reason,
            Self::Ok | Self::HiddenByPlatform => "",
        }
    }

    /// The message on one line, without HotSpot's dumps of frames and code.
    pub fn summary(&self) -> String {
        const DUMPS: [&str; 3] = ["Current Frame:", "Stackmap Frame:", "Bytecode:"];
        let lines = self.message().lines().take_while(|line| !DUMPS.contains(&line.trim()));
        let words: Vec<_> = lines.flat_map(str::split_whitespace).collect();
        words.join(" ").replace(char::is_control, "?")
    }

    /// The inverse of [`label`](Self::label) and [`message`](Self::message).
    pub fn from_fields(label: String, message: String) -> Self {
        match label.as_str() {
            "ok" => Self::Ok,
            "crashed" => Self::Crashed { reason: message },
            "platform" => Self::HiddenByPlatform,
            _ => Self::Threw { error: label, message },
        }
    }
}
