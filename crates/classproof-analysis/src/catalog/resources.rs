//! What a name means to a class in a resource: an archive that an input holds as data.
//!
//! Whatever loads such an archive is unknown. It is taken to look in the platform, in the resource,
//! in the application, and last in the resources around this one.

use std::cmp::Reverse;

use classproof_core::hierarchy::ClassId;
use classproof_link::LoaderId;

use super::NameIndex;
use crate::source::{Container, Visibility};

/// How many classes of one name are looked at, before the user's place in the listing and after it.
/// The archives that are close to each other are listed close to each other.
const MOST_NAMESAKES: usize = 32;

/// How close one class of a resource is to another. The closest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    SameArchive,
    /// One may be in a library of the resource.
    SameResource,
    /// Its resource holds the other's, or lies in the same directory.
    Neighbour,
}

/// The class of a resource that `name` means to `user`. With `None`, it means what it does to the
/// application.
pub(super) fn find(index: &NameIndex, user: ClassId, name: &[u8]) -> Option<ClassId> {
    let (own, _) = index.entry(user);
    // Of two entries with one path in an archive, the JVM takes the later.
    let rank = |&class: &ClassId| {
        let closeness = closeness(own, index.entry(class).0)?;
        Some(((closeness, (closeness == Closeness::SameArchive).then_some(Reverse(class))), class))
    };
    let namesakes = index.in_resources(name);
    let (before, after) = namesakes.split_at(namesakes.partition_point(|&class| class < user));
    let nearby = before.iter().rev().take(MOST_NAMESAKES).chain(after.iter().take(MOST_NAMESAKES));
    let ((closeness, _), class) = nearby.filter_map(rank).min()?;
    let wins = match closeness {
        Closeness::Neighbour => index.find(index.defining_loader(user), name).is_none(),
        // A class that the platform shadows is judged as if its whole archive had won.
        _ => !is_of_platform(index, name) || is_of_platform(index, index.listed_name(user)?),
    };
    wins.then_some(class)
}

/// Whether the name of a class in a resource finds it there.
pub(super) fn is_found(index: &NameIndex, class: ClassId) -> bool {
    let name = index.listed_name(class).unwrap_or_default();
    !is_of_platform(index, name) && find(index, class, name) == Some(class)
}

fn is_of_platform(index: &NameIndex, name: &[u8]) -> bool {
    index
        .find(LoaderId::APPLICATION, name)
        .is_some_and(|class| index.entry(class).0.is_of_platform())
}

fn closeness(own: &Container, other: &Container) -> Option<Closeness> {
    let (Visibility::Resource(mine), Visibility::Resource(theirs)) =
        (&own.visibility, &other.visibility)
    else {
        return None;
    };
    if std::ptr::eq(own, other) {
        return Some(Closeness::SameArchive);
    } else if mine == theirs {
        return Some(Closeness::SameResource);
    }
    let [my_directory, their_directory] =
        [mine, theirs].map(|it| it.rsplit_once('/').map(|it| it.0));
    let is_inside = mine.strip_prefix(&**theirs).is_some_and(|rest| rest.starts_with("!/"));
    (is_inside || my_directory == their_directory).then_some(Closeness::Neighbour)
}
