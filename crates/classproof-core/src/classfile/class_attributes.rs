//! The attributes of the class itself (JVMS 4.7.6 to 4.7.31).

use alloc::vec::Vec;

use super::attributes::{Attribute, Place};
use super::pool_check::{PoolChecker, Role};
use super::reader::column;
use super::{Flags, Layout, PoolIndex, Reader, Tag};
use crate::fault::Fault;
use crate::require;

impl<'a> PoolChecker<'a> {
    pub(super) fn class_attributes(
        &mut self,
        reader: &mut Reader<'a>,
        layout: &mut Layout,
    ) -> Result<(), Fault> {
        let mut inner_classes = None;
        let seen = self.attributes(reader, Place::Class, |this, attribute, mut body| {
            match attribute {
                Attribute::InnerClasses => inner_classes = Some(body),
                Attribute::EnclosingMethod => this.enclosing_method(body)?,
                Attribute::BootstrapMethods => this.bootstrap_methods(body)?,
                Attribute::NestHost => this.single(&mut body, Tag::Class)?,
                Attribute::NestMembers => this.class_list(body)?,
                Attribute::Record => this.record(body)?,
                Attribute::PermittedSubclasses => {
                    let is_final = layout.flags.has(Flags::FINAL);
                    require!(!is_final, AttributeContent, "a final class cannot be sealed");
                    this.class_list(body.clone())?;
                    let rows = body.table::<2>()?.iter();
                    layout.permitted_subclasses =
                        Some(rows.map(|row| PoolIndex(column(row, 0))).collect());
                }
                _ => {}
            }
            Ok(())
        })?;
        require!(
            !(seen.has(Attribute::NestHost) && seen.has(Attribute::NestMembers)),
            DuplicateAttribute,
            "a class cannot have both NestHost and NestMembers"
        );
        // Last, because a row can raise another error than a format error.
        if let Some(body) = inner_classes {
            self.inner_classes(body).map_err(|fault| fault.within(format_args!("InnerClasses")))?;
        }
        require!(
            self.bootstrap_methods_needed == 0 || seen.has(Attribute::BootstrapMethods),
            AttributeContent,
            "there are dynamic constants or call sites, but no BootstrapMethods attribute"
        );
        Ok(())
    }

    fn inner_classes(&self, mut body: Reader<'a>) -> Result<(), Fault> {
        let pool = self.pool;
        let is_lax = self.version.major < 49;
        if is_lax {
            // The rows are read without regard to the attribute's length.
            body = Reader::new(&pool.file()[body.offset()..]);
        }
        let rows = body.table::<8>()?;
        let mut distinct = Vec::with_capacity(rows.len());
        for row in rows {
            let [inner, outer, name] = [0, 1, 2].map(|at| PoolIndex(column(row, at)));
            pool.expect(inner, Tag::Class)?;
            if let Some(outer) = outer.non_zero() {
                let is_array = pool.class_name(pool.expect(outer, Tag::Class)?).starts_with(b"[");
                require!(!is_array, AttributeContent, "the outer class {outer} is an array type");
            }
            if let Some(name) = name.non_zero() {
                pool.expect(name, Tag::Utf8)?;
            }
            require!(inner != outer, AttributeContent, "the class {inner} is its own outer class");
            let flags = Flags(column(row, 3)).check_class(self.version)?;
            distinct.push((inner, outer, name, flags.0 & INNER_CLASS_FLAGS));
        }
        if is_lax {
            return Ok(());
        }
        distinct.sort_unstable();
        let repeats = distinct.windows(2).any(|pair| pair[0] == pair[1]);
        require!(!repeats, AttributeContent, "a row is repeated");
        body.finish()
    }

    fn enclosing_method(&self, mut body: Reader<'_>) -> Result<(), Fault> {
        self.pool.expect(body.index()?, Tag::Class)?;
        if let Some(method) = body.optional_index()? {
            self.pool.expect(method, Tag::NameAndType)?;
        }
        body.finish()
    }

    fn bootstrap_methods(&self, mut body: Reader<'_>) -> Result<(), Fault> {
        let (count, needed) = (usize::from(body.u16()?), self.bootstrap_methods_needed);
        require!(count >= needed, AttributeContent, "it has {count} entries of {needed} in use");
        for _ in 0..count {
            self.pool.expect(body.index()?, Tag::MethodHandle)?;
            for row in body.table::<2>()? {
                let argument = PoolIndex(column(row, 0));
                require!(
                    self.pool.tag(argument).is_some_and(is_loadable),
                    ConstantReference,
                    "an argument must be a loadable constant, but {}",
                    self.pool.describe(argument)
                );
            }
        }
        body.finish()
    }

    fn record(&mut self, mut body: Reader<'a>) -> Result<(), Fault> {
        for _ in 0..body.u16()? {
            self.text(body.index()?, Role::FieldName)?;
            self.text(body.index()?, Role::FieldDescriptor)?;
            self.attributes(&mut body, Place::RecordComponent, |_, _, _| Ok(()))?;
        }
        body.finish()
    }
}

/// The flags that tell two rows of `InnerClasses` apart.
const INNER_CLASS_FLAGS: u16 = 0x763F;

fn is_loadable(tag: Tag) -> bool {
    use Tag::{Class, Double, Dynamic, Float, Integer, Long, MethodHandle, MethodType, String};
    matches!(
        tag,
        Integer | Float | Long | Double | Class | String | MethodHandle | MethodType | Dynamic
    )
}
