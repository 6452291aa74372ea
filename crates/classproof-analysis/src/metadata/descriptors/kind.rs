//! What the path of a file says of its format and its reader.

use crate::metadata::names::{InternalName, internal_name, is_binary_name};
use crate::source::is_manifest;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DescriptorKind {
    /// A file in `META-INF/services` that is named as a class. That class need not exist, and then
    /// the file is not for `ServiceLoader`.
    Services {
        service: InternalName,
    },
    /// `web.xml`, `web-fragment.xml` or `ejb-jar.xml`.
    WebApplication,
    SpringFactories,
    /// One of Spring Boot's `.imports` files, which is named after the annotation that asks for it.
    AutoConfiguration {
        annotation: InternalName,
    },
    Other,
}

const DEPLOYMENT_DESCRIPTORS: [&str; 4] =
    ["WEB-INF/web.xml", "WEB-INF/ejb-jar.xml", "META-INF/web-fragment.xml", "META-INF/ejb-jar.xml"];

/// Files that mention classes, but make nobody load them, by how their paths end.
const INERT_FILES: [&str; 4] = [
    "/pom.xml",
    "/pom.properties",
    "module-info.class",
    "META-INF/spring-autoconfigure-metadata.properties",
];

impl DescriptorKind {
    /// It is `None` for a file that is no descriptor.
    pub(super) fn of(path: &str) -> Option<Self> {
        let class_between = |prefix: &str, suffix: &str| {
            let name = path.strip_prefix(prefix)?.strip_suffix(suffix)?;
            is_binary_name(name).then(|| internal_name(name))
        };
        if is_manifest(path.as_bytes()) || INERT_FILES.iter().any(|it| path.ends_with(it)) {
            None
        } else if let Some(service) = class_between("META-INF/services/", "") {
            Some(Self::Services { service })
        } else if let Some(annotation) = class_between("META-INF/spring/", ".imports") {
            Some(Self::AutoConfiguration { annotation })
        } else if path == "META-INF/spring.factories" {
            Some(Self::SpringFactories)
        } else if DEPLOYMENT_DESCRIPTORS.contains(&path) {
            Some(Self::WebApplication)
        } else {
            Some(Self::Other)
        }
    }

    /// Whether a server reads the file when it deploys a war or an ear.
    pub(super) fn is_read_by_server(&self) -> bool {
        match self {
            Self::Services { service } => {
                service.ends_with(b"/servlet/ServletContainerInitializer")
            }
            _ => *self == Self::WebApplication,
        }
    }
}
