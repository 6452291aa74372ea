//! Finding the module that a path imports from.

use crate::module::{Modules, Segments};

/// The modules that `path` leads to when it is written in the module `importer`.
///
/// There is none for a path into another crate. There can be several where `cfg` chooses between
/// imports, or where a macro has the name of a module.
pub(crate) fn resolve(modules: &Modules, importer: &[String], path: &[String]) -> Vec<Segments> {
    Resolver { modules, importer, active: Vec::new() }.walk(importer, path)
}

struct Resolver<'a> {
    modules: &'a Modules,
    importer: &'a [String],
    /// The lookups in progress, since `use` declarations can lead back to themselves.
    active: Vec<(Segments, String)>,
}

impl Resolver<'_> {
    fn walk(&mut self, module: &[String], path: &[String]) -> Vec<Segments> {
        let Some((first, rest)) = path.split_first() else { return vec![module.to_vec()] };
        match first.as_str() {
            "crate" => self.walk(&[], rest),
            "self" => self.walk(module, rest),
            "super" => self.walk(&module[..module.len().saturating_sub(1)], rest),
            _ => {
                let lookup = (module.to_vec(), first.clone());
                if self.active.contains(&lookup) {
                    return Vec::new();
                }
                self.active.push(lookup);
                let found = self.look_up(module, first, rest);
                self.active.pop();
                found
            }
        }
    }

    fn look_up(&mut self, module: &[String], name: &String, rest: &[String]) -> Vec<Segments> {
        let modules = self.modules;
        let (contents, mut found) = (&modules[module], Vec::new());
        let child = [module, std::slice::from_ref(name)].concat();
        if modules.contains_key(&child) {
            let inside = self.walk(&child, rest);
            // An item that is not found there may have been made by a macro.
            found.extend(if inside.is_empty() { vec![child] } else { inside });
        }
        if contents.values.contains(name) || contents.types.iter().any(|(it, _)| it == name) {
            found.push(module.to_vec());
        }
        if module.is_empty() && rest.is_empty() {
            let exporters = modules.iter().filter(|(_, it)| it.exported_macros.contains(name));
            found.extend(exporters.map(|(path, _)| path.clone()));
        }
        for (_, path) in contents.uses.iter().filter(|(bound, _)| bound == name) {
            // A module that re-exports an item is itself imported, unless it encloses the importer.
            if self.importer.starts_with(module) {
                found.extend(self.walk(module, &[path, rest].concat()));
            } else {
                found.push(module.to_vec());
            }
        }
        if found.is_empty() {
            for (_, glob) in contents.uses.iter().filter(|(bound, _)| bound == "*") {
                found.extend(self.through_glob(module, glob, name, rest));
            }
        }
        found
    }

    fn through_glob(
        &mut self,
        module: &[String],
        glob: &[String],
        name: &String,
        rest: &[String],
    ) -> Vec<Segments> {
        let path = [std::slice::from_ref(name), rest].concat();
        let sources = self.walk(module, glob);
        let found: Vec<_> = sources.iter().flat_map(|source| self.walk(source, &path)).collect();
        if found.is_empty() || self.importer.starts_with(module) {
            found
        } else {
            vec![module.to_vec()]
        }
    }
}
