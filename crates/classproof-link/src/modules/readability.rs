//! Which resolved module reads which. A cycle of `requires` leaves that undefined.

use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;

use classproof_core::dataflow::BitSet;
use classproof_core::fault;
use classproof_core::mutf8::Text;

use super::finder::{LayerFault, ModuleFinder, ModuleId};
use super::resolution::Resolution;

/// How many modules of a cycle its message names.
const MOST_NAMED_IN_CYCLE: usize = 16;

#[derive(Debug)]
pub(super) struct Readability {
    /// What each explicit module reads, besides itself.
    reads: Vec<BitSet>,
    /// These read every module.
    automatic: BitSet,
}

impl Readability {
    /// It fails with the first cycle that it meets.
    pub(super) fn of(resolution: &Resolution<'_>) -> Result<Self, LayerFault> {
        let finder = resolution.finder;
        let is_automatic = |&module: &ModuleId| finder[module].descriptor.is_automatic();
        let automatic: BitSet = resolution.modules.iter().copied().filter(is_automatic).collect();
        let mut reads = vec![BitSet::default(); finder.len()];
        // What a module passes on to those that require it.
        let mut implied = reads.clone();
        for module in dependencies_first(resolution)? {
            let mut passed_on = BitSet::default();
            for requires in &finder[module].descriptor.requires {
                let Some(required) = resolution.module_named(&requires.module) else { continue };
                let onward =
                    if automatic.contains(required) { &automatic } else { &implied[required] };
                let sets =
                    [Some(&mut reads[module]), requires.is_transitive.then_some(&mut passed_on)];
                for set in sets.into_iter().flatten() {
                    set.insert(required);
                    set.insert_all(onward);
                }
            }
            implied[module] = passed_on;
        }
        Ok(Self { reads, automatic })
    }

    pub(super) fn reads(&self, reader: ModuleId, module: ModuleId) -> bool {
        reader == module || self.automatic.contains(reader) || self.reads[reader].contains(module)
    }

    pub(super) fn add(&mut self, reader: ModuleId, module: ModuleId) {
        self.reads[reader].insert(module);
    }
}

/// The resolved modules, each after those that it requires. A `requires static` counts too, if its
/// module is resolved. The search keeps its own stack, since a chain of modules can be long.
fn dependencies_first(resolution: &Resolution<'_>) -> Result<Vec<ModuleId>, LayerFault> {
    let finder = resolution.finder;
    let visit = |module: ModuleId| (module, finder[module].descriptor.requires.iter());
    let (mut order, mut started, mut done) = (Vec::new(), BitSet::default(), BitSet::default());
    for &root in &resolution.modules {
        let mut path = Vec::from_iter(started.insert(root).then(|| visit(root)));
        while let Some((module, requires)) = path.last_mut() {
            match requires.find_map(|it| resolution.module_named(&it.module)) {
                Some(required) if started.insert(required) => path.push(visit(required)),
                Some(required) if done.contains(required) => {}
                Some(required) => {
                    let modules = path.iter().map(|&(it, _)| it).skip_while(|&it| it != required);
                    return Err(cycle(finder, modules.collect()));
                }
                None => {
                    done.insert(*module);
                    order.push(*module);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}

/// The fault is worded the same from wherever the cycle is entered.
fn cycle(finder: &ModuleFinder, mut modules: Vec<ModuleId>) -> LayerFault {
    let least = (0..modules.len()).min_by_key(|&at| finder[modules[at]].name());
    modules.rotate_left(least.unwrap_or(0));
    let mut names: Vec<String> = modules
        .iter()
        .take(MOST_NAMED_IN_CYCLE)
        .map(|&module| Text(finder[module].name()).to_string())
        .collect();
    names.extend((modules.len() > names.len()).then(|| "…".into()));
    let first = &finder[modules[0]];
    let fault = fault!(
        ModuleCycle,
        "modules require each other in a cycle: {} -> {}",
        names.join(" -> "),
        Text(first.name())
    );
    LayerFault::about(first.name(), &first.location, fault)
}
