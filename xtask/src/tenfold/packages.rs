//! Finding the packages to rename, and where their names start.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use crate::class_file::pool::{DOUBLE, LONG, UTF8, layout};

/// The internal names of the packages to rename.
pub(super) struct Packages(HashSet<Vec<u8>>);

impl Packages {
    /// The packages of the classes among the `paths` of some jars, except those of the `platform`.
    pub(super) fn new(paths: &[String], platform: &[String]) -> Result<Self> {
        let classes = paths.iter().filter(|path| path.ends_with(".class"));
        let mut own: HashSet<_> = classes
            .filter_map(|path| package_of(unversioned(path).as_bytes()))
            .filter(|package| package.first().is_some_and(u8::is_ascii_alphabetic))
            .collect();
        for package in platform {
            own.remove(package.as_bytes());
        }
        let renamed: HashSet<_> = own.iter().map(|package| &package[1..]).collect();
        ensure!(renamed.len() == own.len(), "two packages differ only in their first letter");
        Ok(Self(own.into_iter().map(<[u8]>::to_vec).collect()))
    }

    pub(super) fn start_in_path(&self, path: &str) -> Option<usize> {
        let name = unversioned(path);
        self.contain(name.as_bytes()).then_some(path.len() - name.len())
    }

    /// The offsets in a class file at which a name to rename starts. A malformed constant pool is
    /// searched as far as it can be read.
    pub(super) fn starts_in_class(&self, class: &[u8]) -> Vec<usize> {
        let mut starts = Vec::new();
        for (mut offset, text) in utf8_constants(class) {
            // Each piece of a descriptor or a signature ends in at most one class name.
            for piece in text.split(|byte| b";<".contains(byte)) {
                starts.extend(self.start_in_piece(piece).map(|start| offset + start));
                offset += piece.len() + 1;
            }
        }
        starts
    }

    /// Where a name to rename starts in `piece`, which is a bare name or something like `(I[La/B`.
    fn start_in_piece(&self, piece: &[u8]) -> Option<usize> {
        if self.contain(piece) {
            return Some(0);
        }
        let start =
            piece.iter().take_while(|&&byte| byte != b'/').position(|&byte| byte == b'L')? + 1;
        self.contain(&piece[start..]).then_some(start)
    }

    fn contain(&self, class_name: &[u8]) -> bool {
        package_of(class_name).is_some_and(|package| self.0.contains(package))
    }
}

fn package_of(class_name: &[u8]) -> Option<&[u8]> {
    Some(&class_name[..class_name.iter().rposition(|&byte| byte == b'/')?])
}

fn unversioned(path: &str) -> &str {
    let versioned = path.strip_prefix("META-INF/versions/").and_then(|rest| rest.split_once('/'));
    versioned.map_or(path, |(_, name)| name)
}

/// The offset and the bytes of each `Utf8` constant.
fn utf8_constants(class: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let u16_at = |at| Some(usize::from(u16::from_be_bytes(*class.get(at..)?.first_chunk()?)));
    let (count, mut index, mut at) = (u16_at(8).unwrap_or(0), 1, 10);
    std::iter::from_fn(move || {
        while index < count {
            let tag = *class.get(at)?;
            index += if matches!(tag, LONG | DOUBLE) { 2 } else { 1 };
            if tag == UTF8 {
                let start = at + 3;
                at = start + u16_at(at + 1)?;
                return Some((start, class.get(start..at)?));
            }
            let (bytes, indices) = layout(tag)?;
            at += 1 + bytes + 2 * indices;
        }
        None
    })
}

#[test]
fn only_the_packages_of_the_jars_are_renamed() -> Result<()> {
    let class = |own| {
        let text = format!(
            "class {own}/A extends javax/xml/B
             constant Long 1
             field f [[L{own}/A;
             method native m (IL{own}/A;Llib/absent/C;)L{own}/A;"
        );
        classproof_asm::assemble(&text).map(|mut classes| classes.remove(0).bytes)
    };
    let paths = ["META-INF/versions/9/lib/A.class", "javax/xml/B.class"].map(String::from);
    let packages = Packages::new(&paths, &["javax/xml".into()])?;
    assert_eq!(paths.map(|path| packages.start_in_path(&path)), [Some(20), None]);

    let mut renamed = class("lib")?;
    packages.starts_in_class(&renamed).into_iter().for_each(|start| renamed[start] = b'7');
    assert_eq!(renamed, class("7ib")?);
    Ok(())
}
