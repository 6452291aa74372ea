//! `CLASS[.METHOD]`: which classes and methods the user means.

use classproof_core::classfile::Member;
use classproof_core::classfile::mutf8::Text;
use classproof_core::hierarchy::ClassId;

use crate::mapping::Mapping;
use crate::verify::Setup;

#[derive(Debug)]
pub(crate) struct Selection {
    pub(crate) classes: Vec<(ClassId, String)>,
    /// A name, which a descriptor or the start of one may follow.
    pub(crate) method: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SelectionError {
    #[error("the input holds no class")]
    Empty,
    #[error("the input has no class {0}; a nested one is written Outer$Inner")]
    Unknown(String),
    #[error("{0} may be any of {1}")]
    Ambiguous(String, String),
}

/// A class is named with dots or slashes, with or without its package, obfuscated or not. If there
/// is only one, the method's name is enough.
pub(crate) fn select(
    setup: &Setup,
    pattern: Option<&str>,
    mapping: &Mapping,
) -> Result<Selection, SelectionError> {
    let all: Vec<(ClassId, String)> = setup.input_names().collect();
    let Some(pattern) = pattern.filter(|_| !all.is_empty()) else {
        return if all.is_empty() {
            Err(SelectionError::Empty)
        } else {
            Ok(Selection { classes: all, method: None })
        };
    };
    let pattern = pattern.strip_suffix(".class").unwrap_or(pattern);
    let before_descriptor = pattern.split('(').next().unwrap_or(pattern);
    let split =
        before_descriptor.rfind('.').map(|dot| (&pattern[..dot], Some(&pattern[dot + 1..])));
    let readings = [(pattern, None)].into_iter().chain(split);
    for (by_suffix, (class, method)) in
        [false, true].into_iter().flat_map(|it| readings.clone().map(move |reading| (it, reading)))
    {
        let wanted = class.replace('.', "/");
        let fits = |name: &str| {
            name.strip_suffix(&wanted)
                .is_some_and(|rest| if by_suffix { rest.ends_with('/') } else { rest.is_empty() })
        };
        let classes: Vec<_> = all
            .iter()
            .filter(|(_, name)| fits(name) || fits(mapping.class(name)))
            .cloned()
            .collect();
        match classes.first() {
            None => {}
            Some((_, first)) if classes.iter().all(|(_, name)| name == first) => {
                return Ok(Selection { classes, method: method.map(Into::into) });
            }
            Some(_) => {
                let names: Vec<String> = classes
                    .iter()
                    .take(8)
                    .map(|(_, it)| mapping.class(it).replace('/', "."))
                    .collect();
                return Err(SelectionError::Ambiguous(class.into(), names.join(", ")));
            }
        }
    }
    if all.len() == 1 && !before_descriptor.contains(['.', '/']) {
        return Ok(Selection { classes: all, method: Some(pattern.into()) });
    }
    Err(SelectionError::Unknown(pattern.into()))
}

impl Selection {
    pub(crate) fn wants(&self, class: &str, method: Member<'_>, mapping: &Mapping) -> bool {
        let Some(pattern) = &self.method else { return true };
        let [name, descriptor]: [String; 2] =
            [method.name(), method.descriptor()].map(|it| Text(it).into());
        let fits = |name: &str, descriptor: &str| {
            pattern.strip_prefix(name).is_some_and(|rest| descriptor.starts_with(rest))
        };
        fits(&name, &descriptor)
            || fits(mapping.member(class, &name, &descriptor), &mapping.descriptor(&descriptor))
    }
}
