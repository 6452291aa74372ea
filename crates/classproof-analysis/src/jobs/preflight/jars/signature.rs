//! The signature files of a jar, and whether they still fit its manifest.

use std::collections::BTreeSet;

use classproof_core::fault;
use classproof_core::fault::Fault;
use foldhash::{HashMap, HashSet};

use super::digest;
use super::sections::Sections;
use super::signature_block::SignatureBlock;
use crate::source::{ClassReader, Container, Entry};

const BLOCK_EXTENSIONS: [&str; 3] = ["RSA", "DSA", "EC"];
/// No real jar has as many signers, and each costs a pass over the manifest.
const MOST_SIGNATURES: usize = 16;

/// Who has signed a class.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Signers {
    Known(BTreeSet<Box<[u8]>>),
    /// Whether a signature counts depends on the JVM's security policy, as it does for SHA-1.
    Uncertain,
}

impl Signers {
    pub(super) fn are_some(&self) -> bool {
        matches!(self, Self::Known(signers) if !signers.is_empty())
    }
}

#[derive(Debug, Default)]
pub(super) struct Signatures {
    /// Each signer, with the paths of the entries that it has signed.
    trusted: Vec<(Box<[u8]>, HashSet<String>)>,
    has_uncertain: bool,
}

impl Signatures {
    /// Fails if a signature is stale, for which the JVM loads no class from the jar.
    pub(super) fn read(
        jar: &Container,
        manifest: &Sections<'_>,
        reader: &mut ClassReader,
    ) -> Result<Self, Fault> {
        let pairs = if manifest.bytes.is_empty() { Vec::new() } else { files_with_blocks(jar) };
        let mut signatures =
            Self { has_uncertain: pairs.len() > MOST_SIGNATURES, ..Self::default() };
        for (entry, block) in pairs.into_iter().take(MOST_SIGNATURES) {
            let block = reader.file(jar, block).and_then(|bytes| SignatureBlock::parse(&bytes));
            let bytes = reader.file(jar, entry).unwrap_or_default();
            let file = Sections::parse(&bytes);
            let is_trusted = |block: &SignatureBlock| {
                let has_digest =
                    if block.may_use_sha_1 { digest::is_known } else { digest::is_strong };
                file.entries().all(|(_, section)| has_digest(&section.headers))
            };
            let Some(block) = block.filter(is_trusted) else {
                signatures.has_uncertain = true;
                continue;
            };
            if let Some(change) = change_since(&file, manifest) {
                return Err(fault!(
                    StaleSignature,
                    "the signature in {} is stale, since {change}; leave META-INF/*.SF, *.RSA, *.DSA \
                     and *.EC out of a jar that is repackaged, or sign it again",
                    String::from_utf8_lossy(jar.path(entry))
                ));
            }
            let paths = file.entries().map(|(path, _)| path.into()).collect();
            signatures.trusted.push((block.signer, paths));
        }
        Ok(signatures)
    }

    pub(super) fn signers_of(&self, path: &str) -> Signers {
        if self.has_uncertain {
            return Signers::Uncertain;
        }
        let signing = self.trusted.iter().filter(|(_, paths)| paths.contains(path));
        Signers::Known(signing.map(|(signer, _)| signer.clone()).collect())
    }
}

/// Each `.SF` file directly in `META-INF` with its block. Without one, the JVM passes over the file.
fn files_with_blocks(jar: &Container) -> Vec<(&Entry, &Entry)> {
    fn name<'a>(jar: &Container, file: &'a Entry) -> Option<(String, &'a Entry)> {
        let path = String::from_utf8_lossy(jar.path(file)).to_ascii_uppercase();
        Some((path.strip_prefix("META-INF/").filter(|it| !it.contains('/'))?.into(), file))
    }
    let named = || jar.files.iter().filter_map(|file| name(jar, file));
    let by_name: HashMap<String, &Entry> = named().collect();
    let with_block = |(name, file): (String, _)| {
        let stem = name.strip_suffix(".SF")?;
        Some((file, *BLOCK_EXTENSIONS.iter().find_map(|it| by_name.get(&format!("{stem}.{it}")))?))
    };
    named().filter_map(with_block).collect()
}

/// What has happened to a manifest since it was signed. It may have gained sections.
fn change_since(file: &Sections<'_>, manifest: &Sections<'_>) -> Option<String> {
    let of_manifest = |suffix, bytes| digest::matches(&file.main.headers, suffix, bytes);
    if of_manifest("-Manifest", manifest.bytes) == Some(true) {
        return None;
    } else if of_manifest("-Manifest-Main-Attributes", manifest.main.bytes) == Some(false) {
        return Some("the manifest's main section has changed".into());
    }
    let changes = file.entries().filter_map(|(path, signed)| match manifest.named(path) {
        None => Some((path, "is gone")),
        Some(section) if section.is_repeated => None,
        Some(section) => {
            (!digest::matches(&signed.headers, "", section.bytes)?).then_some((path, "has changed"))
        }
    });
    changes.min().map(|(path, change)| format!("the manifest's section for {path} {change}"))
}
