//! The class loaders of an analysis, and how they delegate (JVMS 5.3.2).
//!
//! ```text
//! platform <- server <- application <- ear <- war
//! ```
//!
//! There is a server only if its libraries are given. If the inputs have just one war or ear, that
//! takes the place of the application, so the class path completes it.

use std::sync::Arc;

use classproof_core::classfile::ModuleInfo;
use classproof_link::LoaderId;
use foldhash::HashMap;

use crate::source::{Container, DefiningLoader, Visibility};

/// A war gets these packages from its parent, if that has the class. The servlet specification
/// (10.7.2) does not let it override the API or the container's implementation.
const SERVER_PACKAGES: [&str; 16] = [
    "jakarta/annotation/",
    "jakarta/el/",
    "jakarta/security/auth/message/",
    "jakarta/servlet/",
    "jakarta/websocket/",
    "javax/el/",
    "javax/security/auth/message/",
    "javax/servlet/",
    "javax/websocket/",
    "org/apache/catalina/",
    "org/apache/coyote/",
    "org/apache/el/",
    "org/apache/jasper/",
    "org/apache/juli/",
    "org/apache/naming/",
    "org/apache/tomcat/",
];
/// These libraries lie in those packages, and are for wars to bundle.
const BUNDLED_PACKAGES: [&str; 3] =
    ["jakarta/servlet/jsp/jstl/", "javax/servlet/jsp/jstl/", "org/apache/tomcat/jdbc/"];

/// The JDK leaves these modules to the loader of the class path, which a container's wars ask last.
const TOOL_MODULES: [&str; 10] = [
    "jdk.attach",
    "jdk.compiler",
    "jdk.jartool",
    "jdk.javadoc",
    "jdk.jconsole",
    "jdk.jdeps",
    "jdk.jdi",
    "jdk.jlink",
    "jdk.jshell",
    "jdk.jstatd",
];

/// Whom the loader of a war asks first. Any other loader asks its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Delegation {
    #[default]
    ChildFirst,
    ParentFirst,
}

#[derive(Debug)]
pub(super) struct LoaderTree {
    /// By the number of each loader.
    nodes: Vec<LoaderNode>,
    ids: HashMap<DefiningLoader, LoaderId>,
    delegation: Delegation,
}

#[derive(Debug)]
struct LoaderNode {
    name: Arc<str>,
    parent: Option<LoaderId>,
}

impl LoaderTree {
    /// The loaders that these containers need.
    pub(super) fn new(containers: &[Container], delegation: Delegation) -> Self {
        let mut tree = Self { nodes: Vec::new(), ids: HashMap::default(), delegation };
        tree.add(DefiningLoader::Platform, "the platform".into(), None);
        tree.add(DefiningLoader::Application, "the application".into(), Some(LoaderId::PLATFORM));
        let loaders = || containers.iter().filter(|it| !it.is_resource()).map(|it| &it.loader);
        if loaders().any(|it| *it == DefiningLoader::Server) {
            let server =
                tree.add(DefiningLoader::Server, "the container".into(), Some(LoaderId::PLATFORM));
            tree.nodes[LoaderId::APPLICATION.0 as usize].parent = Some(server);
        }
        let mut outermost = loaders().filter_map(outermost_deployment);
        if let Some(first) = outermost.next()
            && outermost.all(|other| other == first)
        {
            tree.nodes[LoaderId::APPLICATION.0 as usize].name =
                first.deployment().cloned().unwrap_or_default();
            tree.ids.insert(first, LoaderId::APPLICATION);
        }
        for loader in
            loaders().flat_map(|it| outermost_deployment(it).into_iter().chain([it.clone()]))
        {
            if let (Some(path), false) = (loader.deployment(), tree.ids.contains_key(&loader)) {
                let (name, parent) = (path.clone(), tree.id(&loader));
                tree.add(loader, name, Some(parent));
            }
        }
        tree
    }

    fn add(
        &mut self,
        loader: DefiningLoader,
        name: Arc<str>,
        parent: Option<LoaderId>,
    ) -> LoaderId {
        let id = LoaderId(self.nodes.len() as u32);
        self.nodes.push(LoaderNode { name, parent });
        self.ids.insert(loader, id);
        id
    }

    /// A war or an ear that has no loader, as one that is only a resource, belongs to the next above.
    pub(super) fn id(&self, loader: &DefiningLoader) -> LoaderId {
        let of_ear = || self.ids.get(&outermost_deployment(loader)?);
        self.ids.get(loader).or_else(of_ear).copied().unwrap_or(LoaderId::APPLICATION)
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there is no loader but the platform's and the application's.
    pub(super) fn is_flat(&self) -> bool {
        self.nodes.len() == 2
    }

    pub(super) fn name(&self, loader: LoaderId) -> &str {
        &self.nodes[loader.0 as usize].name
    }

    #[inline]
    pub(super) fn parent(&self, loader: LoaderId) -> Option<LoaderId> {
        self.nodes[loader.0 as usize].parent
    }

    /// The loaders whose classes this one can find, from itself upwards. A module of the JDK among the
    /// inputs may have its dependencies on the class path, so the platform's searches as that does.
    #[inline]
    pub(super) fn searched_by(&self, loader: LoaderId) -> impl Iterator<Item = LoaderId> {
        std::iter::successors(Some(loader.max(LoaderId::APPLICATION)), |&it| self.parent(it))
    }

    /// Whether the loader of a container takes a class from it, though one above has it in `rival`.
    pub(super) fn prefers(&self, container: &Container, name: &[u8], rival: &Container) -> bool {
        let is_tool =
            |module: &ModuleInfo| TOOL_MODULES.iter().any(|it| *it.as_bytes() == *module.name);
        let has_server = || self.ids.contains_key(&DefiningLoader::Server);
        let is_in = |packages: &[&str]| packages.iter().any(|it| name.starts_with(it.as_bytes()));
        matches!(container.loader, DefiningLoader::War { .. })
            && container.visibility == Visibility::Searched
            && self.delegation == Delegation::ChildFirst
            && (!is_in(&SERVER_PACKAGES) || is_in(&BUNDLED_PACKAGES))
            && (!rival.is_of_platform()
                || has_server() && rival.module.as_deref().is_some_and(is_tool))
    }
}

/// The loader of the war or the ear that lies in no other.
fn outermost_deployment(loader: &DefiningLoader) -> Option<DefiningLoader> {
    match loader {
        DefiningLoader::War { ear: Some(ear), .. } => Some(DefiningLoader::Ear(ear.clone())),
        _ => loader.deployment().map(|_| loader.clone()),
    }
}
