//! A tiny JDK. A real one would take a hundred times longer to open than the rest of a run.

use std::fs;
use std::sync::LazyLock;

use tempfile::TempDir;

pub(crate) const CLASSES: &str = "
    class public java/lang/Object extends #0
    method public <init> ()V
      return
    method public final native notify ()V
    method protected native clone ()Ljava/lang/Object;
    class public java/lang/Throwable
    class public final java/lang/String
    interface public java/lang/Runnable
    method public abstract run ()V";

/// Its directory, in which a run may keep its own files too.
pub(crate) static HOME: LazyLock<TempDir> = LazyLock::new(|| {
    let home = TempDir::new().unwrap();
    // Whatever is in `jmods` is opened for what it is, even a lone class file.
    fs::create_dir(home.path().join("jmods")).unwrap();
    for (number, class) in classproof_asm::assemble(CLASSES).unwrap().into_iter().enumerate() {
        fs::write(home.path().join(format!("jmods/{number}")), class.bytes).unwrap();
    }
    home
});
