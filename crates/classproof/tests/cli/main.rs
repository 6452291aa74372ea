//! Tests through the real binary. They need a JDK 17 and a Java 25, as `scripts/test` provides.

mod absent_classes;
mod archives;
mod argument_files;
mod class_path;
mod example;
mod explain;
mod fixtures;
#[cfg(unix)]
mod limits;
mod output;
mod platform;
mod show;
mod show_dot;
mod show_page;
mod support;
