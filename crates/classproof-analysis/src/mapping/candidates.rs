//! The members of a mapping that an obfuscated member may be.

use super::file::{MappedMember, SourceLines};

/// An ambiguous name lists no more of the names that it may stand for.
const MOST_NAMES_SHOWN: usize = 4;

/// Each answer is given only if all the candidates agree on it.
#[derive(Debug)]
pub(crate) struct Candidates<'a> {
    pub(super) obfuscated: &'a str,
    pub(super) members: Vec<&'a MappedMember>,
}

impl<'a> Candidates<'a> {
    /// The original name if that is certain, and else the name in the class file.
    pub(crate) fn name(&self) -> &'a str {
        unanimous(self.members.iter().map(|it| &*it.original)).unwrap_or(self.obfuscated)
    }

    /// The name for people. If it is ambiguous, it shows what it may be, as in `a{add|remove}`.
    pub(crate) fn spelling(&self) -> String {
        let mut names: Vec<&str> = self.members.iter().map(|it| &*it.original).collect();
        names.sort_unstable();
        names.dedup();
        if names.len() < 2 {
            return self.name().into();
        } else if names.len() > MOST_NAMES_SHOWN {
            names.splice(MOST_NAMES_SHOWN.., ["…"]);
        }
        format!("{}{{{}}}", self.obfuscated, names.join("|"))
    }

    /// The original class of a member that the shrinker has moved.
    pub(crate) fn origin(&self) -> Option<&'a str> {
        unanimous(self.members.iter().map(|it| it.origin.as_deref()))?
    }

    /// The line in the method's own source. For inlined code, that is the line of the call.
    pub(crate) fn line(&self, line: usize) -> Option<usize> {
        let restore = |member: &&MappedMember| {
            let lines = member.lines.as_ref();
            match member.source_lines {
                SourceLines::Unchanged => Some(line),
                _ if lines.is_some_and(|lines| !lines.contains(&line)) => None,
                SourceLines::One(call) => Some(call),
                SourceLines::Range(first, last) => {
                    let step = line.saturating_sub(lines.map_or(first, |lines| *lines.start()));
                    Some(first.saturating_add(step).min(last))
                }
            }
        };
        match self.members[..] {
            [] => Some(line),
            // Zero is how R8 says that code has no line.
            _ => unanimous(self.members.iter().map(restore))?.filter(|&line| line > 0),
        }
    }
}

fn unanimous<T: PartialEq>(mut answers: impl Iterator<Item = T>) -> Option<T> {
    answers.next().filter(|first| answers.all(|other| other == *first))
}
