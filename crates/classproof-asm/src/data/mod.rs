//! The syntax of constants and of free-form items. It is recursive: an item can be a constant, and
//! a `Raw` constant is made of items.

pub(crate) mod constant;
pub(crate) mod items;
