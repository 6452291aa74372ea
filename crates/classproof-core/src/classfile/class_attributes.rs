//! The attributes of the class itself (JVMS 4.7.6 to 4.7.31).

use alloc::vec::Vec;

use super::attributes::{AttributeKind, Place};
use super::pool_check::{FormatChecker, Utf8Role};
use super::{ClassLayout, Flags, PoolIndex, Reader, Tag, column};
use crate::fault::Fault;
use crate::require;

impl<'a> FormatChecker<'a> {
    pub(super) fn class_attributes(
        &mut self,
        reader: &mut Reader<'a>,
        layout: &mut ClassLayout,
    ) -> Result<(), Fault> {
        let mut inner_classes = None;
        let seen = self.attributes(reader, Place::Class, |this, attribute, mut body| {
            match attribute {
                AttributeKind::SourceFile => {
                    layout.source_file = Some(body.clone().index()?);
                    this.single(&mut body, Tag::Utf8)?;
                }
                AttributeKind::InnerClasses => inner_classes = Some(body),
                AttributeKind::EnclosingMethod => this.enclosing_method(body)?,
                AttributeKind::BootstrapMethods => {
                    layout.bootstrap_methods = this.bootstrap_methods(body)?;
                }
                AttributeKind::NestHost => {
                    layout.nest_host = Some(body.clone().index()?);
                    this.single(&mut body, Tag::Class)?;
                }
                AttributeKind::NestMembers => layout.nest_members = this.kept_class_list(body)?,
                AttributeKind::Record => this.record(body)?,
                AttributeKind::PermittedSubclasses => {
                    let is_final = layout.flags.has(Flags::FINAL);
                    require!(!is_final, AttributeContent, "a final class cannot be sealed");
                    layout.permitted_subclasses = Some(this.kept_class_list(body)?);
                }
                _ => {}
            }
            Ok(())
        })?;
        require!(
            !(seen.has(AttributeKind::NestHost) && seen.has(AttributeKind::NestMembers)),
            DuplicateAttribute,
            "a class cannot have both NestHost and NestMembers"
        );
        // Last, because a row can raise another error than a format error.
        if let Some(body) = inner_classes {
            layout.inner_classes = Some(body.offset()..body.offset() + body.rest().len());
            self.inner_classes(body).map_err(|fault| fault.within(format_args!("InnerClasses")))?;
        }
        require!(
            self.bootstrap_methods_needed == 0 || seen.has(AttributeKind::BootstrapMethods),
            AttributeContent,
            "there are dynamic constants or call sites, but no BootstrapMethods attribute"
        );
        Ok(())
    }

    fn kept_class_list(&self, mut body: Reader<'_>) -> Result<Vec<PoolIndex>, Fault> {
        self.class_list(body.clone())?;
        Ok(body.table::<2>()?.iter().map(|row| PoolIndex(column(row, 0))).collect())
    }

    fn enclosing_method(&self, mut body: Reader<'_>) -> Result<(), Fault> {
        self.pool.expect(body.index()?, Tag::Class)?;
        if let Some(method) = body.optional_index()? {
            self.pool.expect(method, Tag::NameAndType)?;
        }
        body.finish()
    }

    /// Checks `BootstrapMethods`, and returns the offset of each row in the file.
    fn bootstrap_methods(&self, mut body: Reader<'_>) -> Result<Vec<u32>, Fault> {
        let (count, needed) = (usize::from(body.u16()?), self.bootstrap_methods_needed);
        require!(count >= needed, AttributeContent, "it has {count} entries of {needed} in use");
        let mut starts = Vec::with_capacity(count);
        for _ in 0..count {
            starts.push(body.offset() as u32);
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
        body.finish().map(|()| starts)
    }

    fn record(&mut self, mut body: Reader<'a>) -> Result<(), Fault> {
        for _ in 0..body.u16()? {
            self.require(body.index()?, Utf8Role::FieldName)?;
            self.require(body.index()?, Utf8Role::FieldDescriptor)?;
            self.attributes(&mut body, Place::RecordComponent, |_, _, _| Ok(()))?;
        }
        body.finish()
    }
}

fn is_loadable(tag: Tag) -> bool {
    use Tag::{Class, Double, Dynamic, Float, Integer, Long, MethodHandle, MethodType, String};
    matches!(
        tag,
        Integer | Float | Long | Double | Class | String | MethodHandle | MethodType | Dynamic
    )
}
