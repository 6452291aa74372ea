//! Any bytes as a pasted log, and what follows a form feed in them as its mapping.
#![no_main]

use std::ffi::OsString;
use std::fs;
use std::sync::LazyLock;

use tempfile::TempDir;

static DIRECTORY: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\x0C');
    let [log, mapping] = ["log", "mapping"].map(|name| {
        let path = DIRECTORY.path().join(name);
        fs::write(&path, parts.next().unwrap_or_default()).unwrap();
        OsString::from(path)
    });
    let arguments = ["classproof".into(), "explain".into(), log, "--mapping".into(), mapping];
    classproof::__run(arguments.into_iter());
});
