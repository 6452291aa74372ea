//! `classproof explain`. The stored logs hold messages that HotSpot 17 printed.

mod codes;
mod hotspot;
mod logs;

use crate::support::{Output, Sandbox};

fn explain(sandbox: &Sandbox, arguments: &[&str]) -> Output {
    Output::of(sandbox.command().arg("explain").args(arguments))
}

fn explain_log(log: impl AsRef<[u8]>) -> Output {
    explain(Sandbox::new().write("a.log", log), &["a.log"])
}
