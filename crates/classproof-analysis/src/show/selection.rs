//! `CLASS[.METHOD]`: which classes and methods the user means.

use classproof_core::classfile::Member;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;

use crate::analysis::Analysis;
use crate::mapping::Mapping;

#[derive(Debug)]
pub struct Selection {
    pub classes: Vec<(ClassId, String)>,
    /// A name, which a descriptor or the start of one may follow.
    pub method: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum SelectionError {
    #[error("the input holds no class")]
    Empty,
    #[error("the input has no class {0}; a nested one is written Outer$Inner")]
    Unknown(String),
    #[error("the input has no class {0}; did you mean {1}?")]
    Misspelled(String, String),
    #[error("{0} may be any of {1}")]
    Ambiguous(String, String),
}

/// A class is named with dots or slashes, with or without its package, obfuscated or not. If there
/// is only one, the method's name is enough.
pub fn select(
    analysis: &Analysis,
    pattern: Option<&str>,
    mapping: &Mapping,
) -> Result<Selection, SelectionError> {
    let all = analysis.input_names();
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
    Err(match nearest(&all, before_descriptor, mapping) {
        Some(class) => SelectionError::Misspelled(pattern.into(), class.replace('/', ".")),
        None => SelectionError::Unknown(pattern.into()),
    })
}

/// The class that the pattern's capitalised words may mean, as nested classes or as the last alone.
fn nearest<'a>(
    all: &'a [(ClassId, String)],
    pattern: &str,
    mapping: &'a Mapping,
) -> Option<&'a str> {
    let words: Vec<&str> =
        pattern.split(['.', '/']).filter(|word| word.starts_with(char::is_uppercase)).collect();
    named_like(all, &words.join("$"), mapping).or_else(|| named_like(all, words.last()?, mapping))
}

/// The class whose simple name is within two slips of `guess`.
fn named_like<'a>(
    all: &'a [(ClassId, String)],
    guess: &str,
    mapping: &'a Mapping,
) -> Option<&'a str> {
    let most_slips = 2.min(guess.len() / 3);
    let slips = |class: &'a str| {
        let simple_name = class.rsplit('/').next()?;
        let is_near = simple_name.len().abs_diff(guess.len()) <= most_slips;
        is_near.then(|| (strsim::osa_distance(simple_name, guess), class))
    };
    let (slips, class) = all.iter().filter_map(|(_, name)| slips(mapping.class(name))).min()?;
    (slips <= most_slips).then_some(class)
}

impl Selection {
    pub fn wants(&self, class: &str, method: Member<'_>, mapping: &Mapping) -> bool {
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
