//! What an application says of itself outside its code: what each jar depends on, and which classes
//! a framework will instantiate.
//!
//! All of it is evidence and not a verdict, so a file that cannot be read or parsed says nothing.

mod components;
mod dependencies;
mod descriptors;

mod annotations;
mod files;
mod names;
mod xml;

#[cfg(test)]
mod samples;

pub(crate) use annotations::{Annotated, Marks};
pub(crate) use components::{ComponentKind, components, scanned_packages};
pub(crate) use dependencies::{Declared, Dependencies, Requirement};
pub(crate) use descriptors::{DescriptorId, DescriptorKind, Descriptors, Listed};
