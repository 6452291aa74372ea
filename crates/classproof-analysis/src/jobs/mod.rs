//! What an [`Analysis`](crate::Analysis) can do with its inputs. Each job is one of its methods, and
//! has a result type of its own.

mod assumptions;
mod certify;
mod check;
mod confirm;
mod link;
mod preflight;
mod repair;
mod verify;

pub use assumptions::TypingContext;
pub use certify::{CertificateForm, Certification};
pub use check::CertificateCheck;
pub(crate) use confirm::Unproved;
pub use confirm::{ClassesToConfirm, Confirmation};
pub use link::Linking;
pub use preflight::Preflight;
pub use repair::Repair;
pub use verify::Verification;
