//! Tests through the real binary. They need a JDK 17, a Java 25, Graphviz and Chromium, as
//! `scripts/test` provides.

mod absent_classes;
mod archives;
mod argument_files;
mod assumption_files;
mod builtin_table;
mod certificates;
mod class_path;
mod constraints;
mod contradictions;
mod device;
mod diagnostics;
mod example;
mod explain;
mod fixtures;
mod formats;
mod frames;
#[cfg(unix)]
mod frames_files;
mod frames_old_classes;
mod frames_raising;
mod frames_status;
mod help;
mod hints;
mod jdk_packages;
mod library;
mod limits;
mod link;
mod link_interfaces;
mod link_limits;
mod link_noise;
mod loaders;
mod manifests;
mod mapping;
mod micro_java;
mod micro_jvm;
mod micro_papers;
mod modules;
mod output;
mod overlaps;
mod platform;
mod preflight;
#[cfg(unix)]
mod proved;
mod resource_jars;
mod show;
mod show_dot;
mod show_page;
mod supertypes;
mod support;
mod thesis;
