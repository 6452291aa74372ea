//! All that other classes can see of a class, and the stub that declares the same.

use classproof_core::classfile::writer::{PoolWriter, Writer};
use classproof_core::classfile::{ClassFile, Flags, MAGIC, Member};
use classproof_core::mutf8::{Text, encode, escape, unescape};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Declaration {
    /// The major and the minor version of the class file.
    pub(super) version: [u16; 2],
    pub(super) flags: u16,
    pub(super) extends: Option<String>,
    pub(super) implements: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) permits: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nest_host: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    nest_members: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source_file: Option<String>,
    pub(super) fields: Vec<MemberEntry>,
    pub(super) methods: Vec<MemberEntry>,
}

/// The flags, the name and the descriptor of a member.
type MemberEntry = (u16, String, String);

impl Declaration {
    pub(crate) fn of(file: &ClassFile) -> Self {
        let entry = |it: Member<'_>| (it.flags().0, escape(it.name()), escape(it.descriptor()));
        Self {
            version: [file.version().major, file.version().minor],
            flags: file.flags().0,
            extends: file.super_name().map(escape),
            implements: file.interface_names().map(escape).collect(),
            permits: file.permitted_subclasses().map(|names| names.map(escape).collect()),
            nest_host: file.nest_host().map(escape),
            nest_members: file.nest_members().map(escape).collect(),
            source_file: file.source_file().map(|name| Text(name).into()),
            fields: file.fields().map(entry).collect(),
            methods: file.methods().map(entry).collect(),
        }
    }

    /// The declaration of a public class of which nothing is known but its superclass.
    pub(crate) fn bare(superclass: &str, is_interface: bool) -> Self {
        let (flags, extends) = match is_interface {
            true => (Flags::PUBLIC | Flags::INTERFACE | Flags::ABSTRACT, "java/lang/Object"),
            false => (Flags::PUBLIC, superclass),
        };
        Self { version: [49, 0], flags: flags.0, extends: Some(extends.into()), ..Self::default() }
    }

    /// A class file without code. `None` if the format cannot hold it.
    pub(crate) fn stub(&self, name: &[u8]) -> Option<Vec<u8>> {
        let (mut pool, mut body) = (PoolWriter::default(), Writer::default());
        let class = |pool: &mut PoolWriter<'_>, name: &String| pool.class(&unescape(name));
        let classes = |pool: &mut PoolWriter<'_>, names: &[String]| -> Option<Vec<u16>> {
            let indices = names.iter().map(|name| class(pool, name));
            [names.len().try_into().ok()].into_iter().chain(indices).collect()
        };
        let superclass = self.extends.as_ref().map_or(Some(0), |it| class(&mut pool, it))?;
        body.words(&[self.flags, pool.class(name)?, superclass]);
        body.words(&classes(&mut pool, &self.implements)?);
        for members in [&self.fields, &self.methods] {
            body.u16(members.len().try_into().ok()?);
            for (flags, name, descriptor) in members {
                body.words(&[
                    *flags,
                    pool.utf8(&unescape(name))?,
                    pool.utf8(&unescape(descriptor))?,
                    0,
                ]);
            }
        }

        let mut attributes: Vec<(&str, Vec<u16>)> = Vec::new();
        if let Some(permitted) = &self.permits {
            attributes.push(("PermittedSubclasses", classes(&mut pool, permitted)?));
        }
        if let Some(host) = &self.nest_host {
            attributes.push(("NestHost", vec![class(&mut pool, host)?]));
        }
        if !self.nest_members.is_empty() {
            attributes.push(("NestMembers", classes(&mut pool, &self.nest_members)?));
        }
        if let Some(file) = &self.source_file {
            attributes.push(("SourceFile", vec![pool.utf8(&encode(file))?]));
        }
        body.u16(attributes.len() as u16);
        for (name, words) in attributes {
            body.attribute(pool.utf8(name.as_bytes())?, |out| out.words(&words));
        }

        let mut file = Writer(MAGIC.into());
        file.words(&[self.version[1], self.version[0], pool.count()]);
        file.bytes(pool.added());
        file.bytes(&body.0);
        Some(file.0)
    }
}
