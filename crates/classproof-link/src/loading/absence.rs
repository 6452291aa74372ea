//! Why a name finds no class.

use classproof_core::classfile::package_of;
use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, CommandHint, Markup};
use classproof_core::mutf8::Text;

use super::Loader;
use super::definition::named;
use crate::identity::LoaderId;

impl Loader<'_> {
    /// The fault for a name that finds no class, unless the class may exist elsewhere. It starts with
    /// `role`, and its advice is for `user`.
    pub(super) fn absence(
        &self,
        user: Option<ClassId>,
        initiating: LoaderId,
        name: &[u8],
        role: &str,
    ) -> Option<Fault> {
        let (source, graph) = (self.source(), self.options().modules.as_deref());
        let missing = |copy: Option<ClassId>, reason: Markup| {
            let supplier = copy.map(|class| source.supplier(class));
            let fault = fault!(MissingClass, "{role} {}, which {}", Class(name), reason);
            Some(fault.about(Target { supplier, ..named(name) }))
        };
        if let Some((class, module)) = source.hidden(name) {
            let reason = markup!(
                "java never finds on the class path, since its package belongs to the {}module {}",
                if module.is_named_as_jdk() { "JDK's " } else { "" },
                Text(&module.name)
            );
            return missing(Some(class), reason);
        } else if !self.options().is_closed
            || self.options().assumes_server && is_of_server_api(name)
        {
            return None;
        }
        if let Some(module) = graph.and_then(|graph| graph.unresolved_module_of(package_of(name))) {
            let fault = fault!(
                MissingClass,
                "{role} {}, which is in a package of the module {}, and that is not resolved{}",
                Class(name),
                Text(&module.name),
                self.how_to_resolve(&module.name, user)
            );
            return Some(
                fault.about(Target { supplier: Some(module.supplier.clone()), ..named(name) }),
            );
        }
        let Some(&class) = source.namesakes(name).first() else {
            let paths = if graph.is_some() { "the module path or " } else { "" };
            return missing(None, markup!("is not on {paths}the class path"));
        };
        let [own, other] =
            [initiating, self.defining_loader(class)].map(|loader| source.loader_name(loader));
        missing(
            Some(class),
            markup!("the loader of {own} does not see, since it belongs to that of {other}"),
        )
    }

    /// Only an explicit module can require another, and `requires static` resolves nothing.
    fn how_to_resolve(&self, module: &[u8], user: Option<ClassId>) -> Markup {
        let own = user.map(|class| self.origin(class)).filter(|origin| !origin.is_of_jdk);
        let explicit = own.and_then(|origin| origin.module).filter(|it| !it.is_automatic());
        let lacking = explicit.filter(|it| it.requires.iter().all(|it| *it.module != *module));
        let module = Text(module);
        match lacking {
            Some(user) => markup!("; add `requires {module}` to {}", Text(&user.name)),
            None => markup!("{}", CommandHint(format_args!("; pass --add-modules {module}"))),
        }
    }
}

fn is_of_server_api(name: &[u8]) -> bool {
    name.starts_with(b"javax/") || name.starts_with(b"jakarta/")
}
