//! Names that one crate gives to more than one type or trait.

use std::collections::BTreeMap;

use crate::tree::Crate;

/// Describes each such name, unless `allowed` lists it together with the crate's name.
pub(crate) fn find(source: &Crate, allowed: &[(&str, &str)]) -> Vec<String> {
    let mut places = BTreeMap::<&str, Vec<&str>>::new();
    for module in source.targets.iter().flat_map(|modules| modules.values()) {
        // Rust allows two definitions in one module only if `cfg` chooses between them.
        for (name, place) in BTreeMap::from_iter(module.types.iter().map(|(a, b)| (a, b))) {
            places.entry(name).or_default().push(place);
        }
    }
    places.retain(|name, places| places.len() > 1 && !allowed.contains(&(&source.name, name)));
    let describe = |(name, places): (_, Vec<_>)| {
        format!("{}: `{name}` is defined at {}", source.name, places.join(" and "))
    };
    places.into_iter().map(describe).collect()
}
