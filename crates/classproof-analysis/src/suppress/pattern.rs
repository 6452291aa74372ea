//! Patterns for the names of classes and members.

use std::str::FromStr;

use classproof_core::fault::Fault;
use wildmatch::WildMatch;

use crate::mapping::Mapping;

/// A name with dots or slashes, in which `*` stands for any text and `?` for one character. It
/// also matches whatever lies in what it names: in a package, or in a class.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub text: String,
    glob: WildMatch,
}

impl FromStr for Pattern {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let dotted = text.replace(['/', '#'], ".");
        match dotted.trim_end_matches('.') {
            "" => Err("expected a package, a class or a member, such as org.slf4j or com.*.Main"),
            name => Ok(Self { text: text.into(), glob: WildMatch::new(name) }),
        }
    }
}

impl Pattern {
    /// Whether it matches a class, whose internal name may be obfuscated.
    pub fn matches_class(&self, class: &str, mapping: &Mapping) -> bool {
        self.matches(class, None, mapping)
    }

    /// Whether it matches the place of a fault, or the class or member that the fault is about.
    pub(super) fn matches_fault(&self, class: &str, fault: &Fault, mapping: &Mapping) -> bool {
        let method = fault.site.as_ref().map(|it| [it.method.as_str(), &it.descriptor]);
        self.matches(class, method, mapping)
            || fault.target.as_ref().is_some_and(|target| {
                let member = target.member.as_ref().map(|it| it.each_ref().map(String::as_str));
                self.matches(&target.class, member, mapping)
            })
    }

    fn matches(&self, class: &str, member: Option<[&str; 2]>, mapping: &Mapping) -> bool {
        let mut name = mapping.class(class).replace('/', ".");
        if let Some([member, descriptor]) = member {
            name = format!("{name}.{}", mapping.member(class, member, descriptor));
        }
        let ends = name.match_indices(['.', '$']).map(|(end, _)| end).chain([name.len()]);
        // A wildcard can take time, and no real name has more parts.
        ends.take(64).any(|end| self.glob.matches(&name[..end]))
    }
}
