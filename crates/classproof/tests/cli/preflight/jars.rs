//! Signatures, seals, and jars that the JVM refuses.

use std::io::{Cursor, Read};

use classproof_core::fault::FaultCode;
use zip::ZipArchive;

use super::{GOOD_LIBRARY, caller, packed};
use crate::support::{Sandbox, class, jar};

const MANIFEST: &str = "META-INF/MANIFEST.MF";
const KEYS: &str = "-keystore keys -storepass throwaway";

impl Sandbox {
    /// Copies a jar, in which `change` may alter one entry or drop it.
    fn repack(
        &self,
        [from, to]: [&str; 2],
        path: &str,
        change: impl Fn(Vec<u8>) -> Option<Vec<u8>>,
    ) {
        let mut archive = ZipArchive::new(Cursor::new(self.bytes(from))).unwrap();
        let mut entries = Vec::new();
        for number in 0..archive.len() {
            let (mut entry, mut bytes) = (archive.by_index(number).unwrap(), Vec::new());
            entry.read_to_end(&mut bytes).unwrap();
            let name = entry.name().unwrap().into_owned();
            let bytes = if name == path { change(bytes) } else { Some(bytes) };
            entries.extend(bytes.map(|bytes| (name, bytes)));
        }
        self.write(to, jar(&entries.iter().map(|it| (&*it.0, &*it.1)).collect::<Vec<_>>()));
    }

    fn edit_manifest(&self, jars: [&str; 2], old: &str, new: &str) {
        let edit = |bytes| Some(String::from_utf8(bytes).unwrap().replacen(old, new, 1).into());
        self.repack(jars, MANIFEST, edit);
    }

    fn make_key(&self, alias: &str) {
        self.tool(&format!(
            "keytool {KEYS} -genkeypair -keyalg EC -alias {alias} -dname CN={alias}"
        ));
    }
}

/// `lib.L` in `signed.jar` and in some spoilt copies, and callers of it in `.` and `caller.jar`.
pub(super) fn write_signed_jars(sandbox: &Sandbox) {
    sandbox.assemble(".", &caller("M")).write("caller.jar", packed("", &caller("lib/M")));
    sandbox
        .write("plain.jar", packed("", &format!("{GOOD_LIBRARY}class other/Unused")))
        .make_key("a");
    sandbox.tool(&format!("jarsigner {KEYS} -signedjar signed.jar plain.jar a"));
    sandbox.edit_manifest(["signed.jar", "stale.jar"], "\n", "\nA: b\n");
    let changed = class(&format!("{GOOD_LIBRARY}method static g ()V\nreturn"));
    sandbox.repack(["signed.jar", "changed.jar"], "lib/L.class", |_| Some(changed.clone()));
}

pub(super) fn arguments_for(code: FaultCode) -> &'static str {
    match code {
        FaultCode::StaleSignature => "-cp .:stale.jar M",
        FaultCode::DigestMismatch => "-cp .:changed.jar M",
        _ => "-cp caller.jar:signed.jar lib.M",
    }
}

#[test]
fn a_signature_must_fit_the_manifest_and_the_classes() {
    let sandbox = Sandbox::new();
    write_signed_jars(&sandbox);
    sandbox.java("-cp .:signed.jar M").runs();
    sandbox.java("-cp .:stale.jar M").fails("Invalid signature file digest", "stale-signature");
    sandbox.java("-cp .:changed.jar M").fails("digest error", "digest-mismatch");
    sandbox.java("-cp .:plain.jar:stale.jar:changed.jar M").runs();

    let edited = sandbox.java("-cp .:edited.jar M");
    let edit = |old, new| sandbox.edit_manifest(["signed.jar", "edited.jar"], old, new);
    edit("Unused.class", "Unused.class\nA: b");
    edited.fails("signature file digest", "stale-signature").says("Unused.class has changed");
    edit("Unused.class", "Renamed.class");
    edited.fails("no manifest section", "stale-signature").says("Unused.class is gone");
    edit("Name: ", "Name: added\nA: b\n\n\nName: ");
    edited.runs();

    // Without a block that it can read and trusts, the JVM takes a jar to be unsigned.
    sandbox.repack(["stale.jar", "edited.jar"], "META-INF/A.EC", |_| None);
    edited.runs();
    sandbox.repack(["stale.jar", "edited.jar"], "META-INF/A.EC", |_| Some(b"junk".into()));
    edited.runs();
    sandbox.tool(&format!("jarsigner {KEYS} -digestalg SHA-1 -signedjar weak.jar plain.jar a"));
    sandbox.edit_manifest(["weak.jar", "edited.jar"], "\n", "\nA: b\n");
    edited.runs();
}

#[test]
fn a_package_has_one_set_of_signers() {
    let sandbox = Sandbox::new();
    write_signed_jars(&sandbox);
    let mixed = |jar| format!("-cp {jar}:signed.jar lib.M");
    let fails = |jar| sandbox.java(&mixed(jar)).fails("signer information", "signer-mismatch");
    fails("caller.jar").says("is not signed in caller.jar");
    sandbox.make_key("b");
    for alias in ["a", "b"] {
        sandbox.tool(&format!("jarsigner {KEYS} -signedjar {alias}.jar caller.jar {alias}"));
    }
    sandbox.java(&mixed("a.jar")).runs();
    fails("b.jar").says("has other signers");
}

#[test]
fn a_sealed_package_comes_from_one_jar() {
    let sandbox = Sandbox::new();
    sandbox.assemble(".", &(caller("lib/M") + &caller("M")));
    let sealed = |manifest| sandbox.write("l.jar", packed(manifest, GOOD_LIBRARY));
    for manifest in ["Sealed: TRUE", "\nName: lib/\nSealed: true"] {
        sealed(manifest).java("-cp .:l.jar lib.M").fails("sealing violation", "sealed-package");
    }
    sealed("Sealed: true\n\nName: lib/\nSealed: false").java("-cp .:l.jar lib.M").runs();
}

#[test]
fn a_refused_jar_is_to_blame_for_the_classes_that_only_it_has() {
    let sandbox = Sandbox::new();
    sandbox.assemble(".", &caller("M")).write("good.jar", packed("", GOOD_LIBRARY));
    sandbox.write("manifest.jar", packed("no header", GOOD_LIBRARY));
    sandbox.java("-cp .:manifest.jar M").fails("ClassNotFoundException", "refused-jar");

    sandbox.write("junk.jar", [packed("", GOOD_LIBRARY), vec![0; 70_000]].concat());
    sandbox.java("-cp .:junk.jar M").fails("ClassNotFoundException", "refused-jar");
    sandbox.java("-cp .:junk.jar:good.jar M").runs();
}
