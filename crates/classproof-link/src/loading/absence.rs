//! Why a name finds no class.

use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup};
use classproof_core::mutf8::Text;

use super::Loader;
use super::definition::named;
use crate::identity::LoaderId;

impl Loader<'_> {
    /// The fault for a name that finds no class, unless the class may exist elsewhere. It starts with
    /// `role`.
    pub(super) fn absence(&self, initiating: LoaderId, name: &[u8], role: &str) -> Option<Fault> {
        let source = self.source();
        let missing = |copy: Option<ClassId>, reason: Markup| {
            let supplier = copy.map(|class| source.supplier(class));
            let fault = fault!(MissingClass, "{role} {}, which {}", Class(name), reason);
            Some(fault.about(Target { supplier, ..named(name) }))
        };
        if let Some((class, module)) = source.hidden(name) {
            let reason = markup!(
                "java never finds on the class path, since its package belongs to the JDK's module {}",
                Text(&module.name)
            );
            return missing(Some(class), reason);
        } else if !self.options().is_closed {
            return None;
        }
        let Some(&class) = source.namesakes(name).first() else {
            return missing(None, "is not on the class path".into());
        };
        let [own, other] =
            [initiating, self.defining_loader(class)].map(|loader| source.loader_name(loader));
        missing(
            Some(class),
            markup!("the loader of {own} does not see, since it belongs to that of {other}"),
        )
    }
}
