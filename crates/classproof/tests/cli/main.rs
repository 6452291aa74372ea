//! Tests through the real binary. They need a JDK 17 and a Java 25, as `scripts/test` provides.

mod absent_classes;
mod class_path;
mod example;
mod fixtures;
mod output;
mod platform;
mod support;
