//! Tests through the real binary. They need a JDK 17 and a Java 25, as `scripts/test` provides.

mod absent_classes;
mod archives;
mod argument_files;
mod class_path;
mod diagnostics;
mod example;
mod explain;
mod fixtures;
mod formats;
#[cfg(unix)]
mod limits;
mod mapping;
mod output;
mod platform;
mod show;
mod show_dot;
mod show_page;
mod support;
