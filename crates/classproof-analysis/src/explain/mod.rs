//! Explaining a diagnostic code, or the `VerifyError`s in a log.
//!
//! A log is made plain text (`plain`), cut into errors (`search`), and each is parsed (`message`),
//! given a code (`classify`), interpreted (`diagnosis`) and written (`render`).

mod catalogue;
mod classify;
mod diagnosis;
mod dump;
mod message;
mod plain;
mod render;
mod search;
mod value;

pub use catalogue::{
    cause_named, code_named, codes_near, write_cause, write_code, write_code_list,
};
pub use render::write_errors;
pub use search::find_errors;
