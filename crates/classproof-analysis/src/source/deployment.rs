//! Wars and ears, each of which has a class loader of its own.

use std::sync::Arc;

use foldhash::HashSet;

use super::Listing;
use super::budget::Limit;
use super::container::{Container, Visibility};
use super::reader::undecided;

const WAR_CLASSES: &str = "WEB-INF/classes/";
const WAR_LIBRARIES: &str = "WEB-INF/lib/";

/// The loader that defines the classes of a container. A war or an ear is known by its path.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum DefiningLoader {
    Platform,
    /// That of a servlet container or an application server, which all its applications share.
    Server,
    /// That of the class path.
    #[default]
    Application,
    Ear(Arc<str>),
    War {
        ear: Option<Arc<str>>,
        war: Arc<str>,
    },
}

impl DefiningLoader {
    /// The loader that it becomes inside an archive whose own is `outer`. A war in an ear stays a war,
    /// and all else in a war or an ear is a library.
    pub(super) fn within(&self, outer: &Self) -> Self {
        match (self, outer) {
            (Self::Platform, _) | (_, Self::Platform | Self::Application) => self.clone(),
            (Self::War { war, .. }, Self::Ear(ear)) => {
                Self::War { ear: Some(ear.clone()), war: war.clone() }
            }
            _ => outer.clone(),
        }
    }

    /// The path of its war or its ear.
    pub(crate) fn deployment(&self) -> Option<&Arc<str>> {
        match self {
            Self::Ear(path) | Self::War { war: path, .. } => Some(path),
            Self::Platform | Self::Server | Self::Application => None,
        }
    }
}

pub(super) fn is_code_of_war(path: &[u8]) -> bool {
    [WAR_CLASSES, WAR_LIBRARIES].iter().any(|directory| path.starts_with(directory.as_bytes()))
}

impl Listing {
    /// Makes resources of all that a war has outside `WEB-INF/classes` and `WEB-INF/lib`. Only the
    /// launcher of an executable war uses that, and no servlet container does.
    pub(crate) fn deploy_wars(&mut self) {
        let mut deployed = Vec::with_capacity(self.containers.len());
        for mut container in self.containers.drain(..) {
            let outside = container.deploy();
            deployed.extend([container].into_iter().chain(outside));
        }
        self.containers = deployed;
    }

    /// Leaves one undecided entry in the place of each war and ear that is past the limit on loaders.
    pub(crate) fn limit_loaders(&mut self) {
        let (mut admitted, mut refused): (HashSet<Arc<str>>, HashSet<Arc<str>>) =
            Default::default();
        self.containers.retain_mut(|container| {
            let deployment = container.loader.deployment().filter(|_| !container.is_resource());
            let Some(path) = deployment.cloned() else { return true };
            let count = admitted.len() + usize::from(!admitted.contains(&path));
            match Limit::LOADERS.admit(count as u64) {
                Ok(()) => _ = admitted.insert(path),
                Err(_) if !refused.insert(path.clone()) => return false,
                Err(error) => *container = Container::refused((*path).into(), undecided(&error)),
            }
            true
        });
    }
}

impl Container {
    /// Hides it if it lies in a war and is no library. Of the war itself, this splits off the classes
    /// that are to be hidden.
    fn deploy(&mut self) -> Option<Self> {
        let DefiningLoader::War { war, .. } = &self.loader else { return None };
        let path = self.name().strip_prefix(&**war)?.trim_start_matches(['!', '/']);
        if path.is_empty() {
            let mut outside = self.split_off(|path| !path.starts_with(WAR_CLASSES.as_bytes()))?;
            outside.confine(&Visibility::Resource(self.prefix.as_str().into()));
            return Some(outside);
        } else if !is_library_of_war(path) {
            self.confine(&Visibility::Resource(self.name().into()));
        }
        None
    }
}

/// Whether a path in a war is that of a jar directly in `WEB-INF/lib`.
fn is_library_of_war(path: &str) -> bool {
    path.strip_prefix(WAR_LIBRARIES)
        .is_some_and(|file| file.ends_with(".jar") && !file.contains('/'))
}
