//! Inputs that seem meant for a module, and yet are judged in the unnamed one.

use std::path::{Path, PathBuf};

use classproof_core::classfile::{ModuleInfo, package_of};
use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup};
use classproof_core::mutf8::Text;
use classproof_core::policy::Jvm;
use classproof_link::{BootLayer, ModuleReference};
use foldhash::{HashMap, HashSet};

use super::contents::{DESCRIPTOR, ModuleContents};
use super::layer::{ModulePart, ObservableModules};
use crate::source::Listing;

impl ObservableModules {
    /// At most one warning for each input. Its listing has what it holds besides modules and patches.
    pub(crate) fn warn_of_strays<'a>(
        &self,
        layer: &BootLayer,
        inputs: impl Iterator<Item = (&'a PathBuf, &'a Listing)>,
        has_module_path: bool,
        release: u16,
    ) -> Vec<Markup> {
        let real_path = |part: &ModulePart| part.file.canonicalize().ok();
        let parts: HashMap<PathBuf, &ModulePart> =
            self.parts.iter().filter_map(|part| Some((real_path(part)?, part))).collect();
        let modules: HashSet<_> =
            self.parts.iter().filter_map(|it| self.finder.find(&it.name)).collect();
        let resolved = modules.into_iter().filter(|&it| layer.contains(it));
        let mut resolved: Vec<_> = resolved.collect();
        // Of two modules that split a package, the first is named.
        resolved.sort_unstable_by(|a, b| b.cmp(a));
        let owners: HashMap<&[u8], &ModuleReference> = resolved
            .into_iter()
            .map(|module| &self.finder[module])
            .flat_map(|module| module.packages.iter().map(move |package| (&**package, module)))
            .collect();

        let warning = |(input, listing): (&PathBuf, &Listing)| {
            let mut packages = unnamed_packages(listing).peekable();
            packages.peek()?;
            let real = input.canonicalize().ok()?;
            if let Some(part) = real.ancestors().find_map(|it| parts.get(it)) {
                Some(lies_inside(input, part))
            } else if let Some(owner) = packages.find_map(|package| owners.get(package)) {
                Some(loses_to(input, owner))
            } else {
                let module = has_module_path.then(|| descriptor_of(input, release))??;
                Some(is_off_the_path(input, &module))
            }
        };
        inputs.filter_map(warning).collect()
    }
}

/// The package of each class that the loader of the class path is to define.
fn unnamed_packages(listing: &Listing) -> impl Iterator<Item = &[u8]> {
    let unnamed = listing.containers.iter().filter(|it| it.module.is_none() && !it.is_resource());
    unnamed.flat_map(|container| {
        let entries = container.entries.iter().filter(|it| !container.is_for_framework(it));
        entries.map(|entry| package_of(container.class_name(entry)))
    })
}

fn descriptor_of(input: &Path, release: u16) -> Option<ModuleInfo> {
    if input.is_dir() && !input.join(DESCRIPTOR).exists() {
        return None;
    }
    let bytes = ModuleContents::list(input, release).ok()?.read(DESCRIPTOR.as_bytes()).ok()??;
    ModuleInfo::parse_for(&bytes, Jvm::ANY).ok()
}

fn lies_inside(input: &Path, part: &ModulePart) -> Markup {
    let (input, name, whole) = (input.display(), Text(&part.name), part.file.display());
    markup!(
        "{input} lies inside the module {name}, but is judged in the unnamed module; give {whole} \
         as the input"
    )
}

fn loses_to(input: &Path, owner: &ModuleReference) -> Markup {
    let (input, name, location) = (input.display(), Text(owner.name()), &owner.location);
    markup!(
        "{input} has a package of the module {name}, which java takes from {location}, so it is \
         not judged as part of {name}; put it first on the module path{}",
        CommandHint(format_args!(", or in a --patch-module {name}=PATH"))
    )
}

fn is_off_the_path(input: &Path, module: &ModuleInfo) -> Markup {
    let (input, name) = (input.display(), Text(&module.name));
    markup!(
        "{input} is the module {name}, but is not on the module path, and so is judged in the \
         unnamed module{}",
        CommandHint(format_args!("; add {input} to --module-path"))
    )
}
