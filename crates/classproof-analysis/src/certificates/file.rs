//! The certificates of a whole input in one file. `docs/formats.md` has the format.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use classproof_core::certificate::{Profile, VERSION};
use classproof_core::classfile::writer::Writer;
use classproof_core::classfile::{Bytes, ClassFile};
use libdeflater::crc32;

use crate::files::{CERTIFICATE_MAGIC, read_stored, replace_stored};
use crate::path_error::PathError;

/// The profiles, in the order of their numbers in the file.
const PROFILES: [Profile; 3] = [Profile::Lightweight, Profile::Kvm, Profile::OnCard];

/// Tells classes apart. It need not resist forgery, since no certificate is trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClassKey(u64);

impl ClassKey {
    pub(crate) fn of(class: &ClassFile) -> Self {
        Self(u64::from(crc32(class.name())) << 32 | u64::from(crc32(class.bytes())))
    }
}

/// Tells inputs apart, whatever the order of their classes.
#[derive(Debug, Default)]
pub(crate) struct Digest(AtomicU64);

impl Digest {
    pub(crate) fn add(&self, class: &ClassFile) {
        self.0.fetch_add(ClassKey::of(class).0, Ordering::Relaxed);
    }

    pub(crate) fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Debug)]
pub struct CertificateFile {
    pub(crate) profile: Profile,
    pub(crate) digest: u64,
    /// The certificate of each class that needs one.
    pub(crate) classes: BTreeMap<ClassKey, Vec<u8>>,
}

impl CertificateFile {
    pub(super) fn get(&self, key: ClassKey) -> &[u8] {
        self.classes.get(&key).map_or(&[], Vec::as_slice)
    }

    /// Writes the file, and gives its size.
    pub(crate) fn write(&self, path: &Path) -> io::Result<usize> {
        let profile = PROFILES.iter().position(|&it| it == self.profile).unwrap_or_default();
        let mut out = Writer(
            [CERTIFICATE_MAGIC, &[VERSION, profile as u8], &self.digest.to_be_bytes()].concat(),
        );
        for (key, certificate) in &self.classes {
            out.bytes(&key.0.to_be_bytes());
            // The file has said the version, with which each starts.
            out.counted(&certificate[1..]);
        }
        out.bytes(&crc32(&out.0).to_be_bytes());
        replace_stored(path, |file: &mut dyn Write| file.write_all(&out.0)).map(|()| out.0.len())
    }

    pub(super) fn read(path: &Path) -> Result<Self, PathError> {
        Self::parse(&read_stored(path).map_err(PathError::at(path))?).map_err(PathError::at(path))
    }

    fn parse(bytes: &[u8]) -> Result<Self, String> {
        match bytes.strip_prefix(CERTIFICATE_MAGIC) {
            None => Err("it is no certificate from `classproof certify`".into()),
            Some(&[version, ..]) if version != VERSION => Err(format!(
                "it is a certificate of version {version}, and this classproof reads only {VERSION}"
            )),
            Some(_) => {
                Self::parse_known(bytes).ok_or("the certificate is damaged or truncated".into())
            }
        }
    }

    fn parse_known(bytes: &[u8]) -> Option<Self> {
        let (content, &checksum) = bytes.split_last_chunk()?;
        (crc32(content) == u32::from_be_bytes(checksum)).then_some(())?;
        let mut rest = Bytes(content.get(CERTIFICATE_MAGIC.len() + 1..)?);
        let long = |rest: &mut Bytes<'_>| Some(u64::from_be_bytes(rest.take(8)?.try_into().ok()?));
        let (profile, digest) = (*PROFILES.get(usize::from(rest.u8()?))?, long(&mut rest)?);
        let mut classes = BTreeMap::new();
        while !rest.is_empty() {
            classes.insert(ClassKey(long(&mut rest)?), [&[VERSION], rest.counted()?].concat());
        }
        Some(Self { profile, digest, classes })
    }
}
