//! The `ClassFile` structure (JVMS 4.1).

use std::iter::Peekable;

use crate::bytes::{Put, Width};
use crate::damage::Damage;
use crate::data::constant;
use crate::error::Result;
use crate::member::{read_attribute, read_field, read_method};
use crate::pool::{Pool, Tag};
use crate::statement::{Statement, next_before};
use crate::table::Table;
use crate::{AssembledClass, Version, flags};

const MAGIC: i64 = 0xCAFE_BABE;
const STARTS_CLASS: &[&str] = &["class", "interface"];
const ENDS_MEMBER: &[&str] =
    &["class", "interface", "field", "method", "constant", "patch", "truncate", "trailing"];

struct Class<'t> {
    name: String,
    version: Version,
    pool: Pool,
    /// Everything from `access_flags` to `interfaces`.
    header: Vec<u8>,
    fields: Table,
    methods: Table,
    attributes: Table,
    damage: Vec<(Damage, Statement<'t>)>,
}

/// Assembles the class that `header` starts, taking statements up to the next one.
pub(crate) fn assemble<'t>(
    mut header: Statement<'t>,
    statements: &mut Peekable<impl Iterator<Item = Statement<'t>>>,
    default_version: Version,
) -> Result<AssembledClass> {
    let mut class = Class::from_header(&mut header, default_version)?;
    header.finish()?;
    while let Some(statement) = next_before(statements, STARTS_CLASS) {
        class.add(statement, std::iter::from_fn(|| next_before(statements, ENDS_MEMBER)))?;
    }
    class.finish(&header)
}

impl<'t> Class<'t> {
    fn from_header(statement: &mut Statement, mut version: Version) -> Result<Self> {
        let implied_flags = statement.require("`class` or `interface`", |word| match word {
            "class" => Some(0),
            "interface" => Some(flags::INTERFACE | flags::ABSTRACT),
            _ => None,
        })?;
        let (mut pool, mut header) = (Pool::new(), Vec::new());
        header.put_u2(implied_flags | flags::read(statement));

        let name = String::from_utf8_lossy(&{ *statement }.text()?).into_owned();
        header.put_u2(constant::read(statement, Tag::Class, &mut pool)?);
        header.put_u2(if statement.eat("extends") {
            constant::read(statement, Tag::Class, &mut pool)?
        } else {
            let object = pool.utf8(b"java/lang/Object", statement)?;
            pool.compound(Tag::Class, &[object], statement)?
        });

        let mut interfaces = Table::default();
        if statement.eat("implements") {
            while !statement.at_end() && statement.peek_word() != Some("version") {
                let interface = constant::read(statement, Tag::Class, &mut pool)?;
                interfaces.new_row(statement)?.put_u2(interface);
            }
        }
        interfaces.write(&mut header);
        if statement.eat("version") {
            version = statement.require("a version", Version::parse)?;
        }
        let (fields, methods, attributes, damage) = Default::default();
        Ok(Self { name, version, pool, header, fields, methods, attributes, damage })
    }

    /// Adds one statement. If it starts a member, `body` holds the rest of that member.
    fn add(
        &mut self,
        mut statement: Statement<'t>,
        body: impl Iterator<Item = Statement<'t>>,
    ) -> Result<()> {
        let pool = &mut self.pool;
        if statement.eat("field") {
            let out = self.fields.new_row(&statement)?;
            read_field(&mut statement, body, pool, out)?;
        } else if statement.eat("method") {
            let out = self.methods.new_row(&statement)?;
            read_method(&mut statement, body, pool, out)?;
        } else if statement.eat("attribute") {
            read_attribute(&mut statement, pool, &mut self.attributes)?;
        } else if statement.eat("constant") {
            constant::read_kind_and_parts(&mut statement, pool)?;
        } else {
            self.damage.push((Damage::read(&mut statement, pool)?, statement));
        }
        statement.finish()
    }

    fn finish(mut self, header: &Statement) -> Result<AssembledClass> {
        self.pool.attach_bootstrap_methods(&mut self.attributes, header)?;
        let mut bytes = Vec::with_capacity(512);
        bytes.put(Width::U4, MAGIC);
        bytes.put_u2(self.version.minor);
        bytes.put_u2(self.version.major);
        self.pool.write(&mut bytes);
        bytes.extend_from_slice(&self.header);
        for table in [self.fields, self.methods, self.attributes] {
            table.write(&mut bytes);
        }
        for (damage, cause) in self.damage {
            damage.apply(&mut bytes).ok_or_else(|| cause.error("the file is not that long"))?;
        }
        Ok(AssembledClass { name: self.name, bytes })
    }
}
