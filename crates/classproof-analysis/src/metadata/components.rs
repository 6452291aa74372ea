//! The classes that a container finds by their annotations, and instantiates.

use classproof_core::classfile::{Annotation, ClassFile, ElementValue, Flags, package_of};
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use classproof_core::policy::Jvm;
use classproof_link::{ClassSource, LoaderId};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::annotations::is_inert;
use super::names::{InternalName, LONGEST_NAME, base_packages, is_below};
use crate::catalog::{Catalog, CatalogReader};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Component {
    pub(crate) class: ClassId,
    pub(crate) kind: ComponentKind,
}

/// Who instantiates a component. A class that is of several kinds is a component of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ComponentKind {
    /// Spring does, if it scans the package.
    Spring,
    /// A servlet, a filter, a listener or a WebSocket endpoint.
    Web,
    JaxRs,
    EnterpriseBean,
    Cdi,
}

/// Those of Java EE are given without `javax/` or `jakarta/`.
const DEFINING_ANNOTATIONS: [(&str, ComponentKind); 23] = {
    use ComponentKind::{Cdi, EnterpriseBean, JaxRs, Spring, Web};
    [
        ("org/springframework/stereotype/Component", Spring),
        ("inject/Named", Spring),
        ("annotation/ManagedBean", Spring),
        ("servlet/annotation/WebServlet", Web),
        ("servlet/annotation/WebFilter", Web),
        ("servlet/annotation/WebListener", Web),
        ("websocket/server/ServerEndpoint", Web),
        ("ws/rs/Path", JaxRs),
        ("ws/rs/ApplicationPath", JaxRs),
        ("ws/rs/ext/Provider", JaxRs),
        ("ejb/Stateless", EnterpriseBean),
        ("ejb/Stateful", EnterpriseBean),
        ("ejb/Singleton", EnterpriseBean),
        ("ejb/MessageDriven", EnterpriseBean),
        ("enterprise/context/ApplicationScoped", Cdi),
        ("enterprise/context/SessionScoped", Cdi),
        ("enterprise/context/ConversationScoped", Cdi),
        ("enterprise/context/RequestScoped", Cdi),
        ("enterprise/context/Dependent", Cdi),
        ("enterprise/context/NormalScope", Cdi),
        ("enterprise/inject/Stereotype", Cdi),
        ("interceptor/Interceptor", Cdi),
        ("decorator/Decorator", Cdi),
    ]
};

/// How many annotations are looked at on one class, and how many are followed from one annotation.
const MOST_ANNOTATIONS: usize = 64;
const MOST_PACKAGES: usize = 1 << 10;
/// Each batch opens its files, and follows its annotations, anew.
const SMALLEST_BATCH: usize = 256;

/// The components in these containers, in the order of their classes. With `scanned`, only classes
/// in or below those packages are read. It runs on the current rayon pool.
pub(crate) fn components(
    catalog: &Catalog,
    containers: &[usize],
    scanned: Option<&[&[u8]]>,
) -> Vec<Component> {
    let mut is_wanted = vec![false; catalog.containers().len()];
    containers.iter().for_each(|&it| is_wanted[it] = true);
    let is_candidate = |&class: &ClassId| {
        catalog.container_of(class).is_some_and(|it| is_wanted[it])
            && scanned.is_none_or(|all| all.iter().any(|it| is_below(catalog.name(class), it)))
    };
    let candidates: Vec<ClassId> = catalog.application_classes().filter(is_candidate).collect();
    let scanner = || ComponentScanner { reader: catalog.reader(), kinds: HashMap::default() };
    let batches = candidates.par_iter().with_min_len(SMALLEST_BATCH);
    batches.map_init(scanner, |it, &class| it.scan(class)).flatten_iter().collect()
}

struct ComponentScanner<'a> {
    reader: CatalogReader<'a>,
    /// What each annotation makes of a class.
    kinds: HashMap<(LoaderId, InternalName), Vec<ComponentKind>>,
}

impl ComponentScanner<'_> {
    fn scan(&mut self, class: ClassId) -> Vec<Component> {
        self.reader.read_ahead(class);
        let file = self.parse_if_annotated(class);
        let file = file.filter(|it| !it.flags().has(Flags::ABSTRACT | Flags::INTERFACE));
        let loader = self.reader.origin(class).defining_loader;
        let mut kinds = Vec::new();
        for annotation in file.iter().flat_map(annotation_types) {
            let key = (loader, annotation.into());
            if !self.kinds.contains_key(&key) {
                let found = self.follow(loader, annotation);
                self.kinds.insert(key.clone(), found);
            }
            kinds.extend(&self.kinds[&key]);
        }
        kinds.sort_unstable();
        kinds.dedup();
        kinds.into_iter().map(|kind| Component { class, kind }).collect()
    }

    /// The kinds that an annotation stands for, itself or through the annotations on it.
    fn follow(&mut self, loader: LoaderId, annotation: &[u8]) -> Vec<ComponentKind> {
        let (mut kinds, mut seen) = (Vec::new(), HashSet::<InternalName>::default());
        let mut pending: Vec<InternalName> = vec![annotation.into()];
        while let Some(name) = pending.pop().filter(|_| seen.len() < MOST_ANNOTATIONS) {
            if let Some(kind) = defined_kind(&name) {
                kinds.push(kind);
            } else if seen.insert(name.clone())
                && let Some(class) = self.reader.find(loader, &name)
                && let Some(file) = self.parse_if_annotated(class)
            {
                pending.extend(annotation_types(&file).map(Box::from));
            }
        }
        kinds
    }

    fn parse_if_annotated(&mut self, class: ClassId) -> Option<ClassFile> {
        let bytes = self.reader.read(class).ok()?;
        memchr::memmem::find(&bytes, b"RuntimeVisibleAnnotations")?;
        ClassFile::parse(bytes, Jvm::ANY).ok()
    }
}

fn annotation_types(file: &ClassFile) -> impl Iterator<Item = &[u8]> {
    file.annotations().map(|it| it.type_name).filter(|it| !is_inert(it)).take(MOST_ANNOTATIONS)
}

fn defined_kind(annotation: &[u8]) -> Option<ComponentKind> {
    let of_java_ee = annotation.strip_prefix(b"javax/").or(annotation.strip_prefix(b"jakarta/"));
    let name = of_java_ee.unwrap_or(annotation);
    DEFINING_ANNOTATIONS.iter().find(|it| it.0.as_bytes() == name).map(|it| it.1)
}

/// The packages that a class asks Spring to scan for components.
pub(crate) fn scanned_packages(file: &ClassFile) -> Vec<InternalName> {
    let mut packages = Vec::new();
    for annotation in file.annotations() {
        add_scanned(annotation, package_of(file.name()), &mut packages);
    }
    packages
}

fn add_scanned(annotation: Annotation<'_>, own_package: &[u8], packages: &mut Vec<InternalName>) {
    let elements: &[&[u8]] = match annotation.type_name.strip_prefix(b"org/springframework/") {
        Some(b"context/annotation/ComponentScan" | b"context/annotation/ComponentScans") => {
            &[b"value", b"basePackages", b"basePackageClasses"]
        }
        Some(b"boot/autoconfigure/SpringBootApplication") => {
            &[b"scanBasePackages", b"scanBasePackageClasses"]
        }
        _ => return,
    };
    let given = annotation.elements().filter(|(name, _)| elements.contains(name));
    let mut values = given.flat_map(|(_, value)| value.items()).peekable();
    if values.peek().is_none() && packages.len() < MOST_PACKAGES {
        packages.push(own_package.into());
    }
    for value in values {
        match value {
            _ if packages.len() >= MOST_PACKAGES => return,
            ElementValue::String(list) if list.len() <= 8 * LONGEST_NAME => {
                packages.extend(base_packages(&String::from(Text(list))));
            }
            ElementValue::Class(class) => packages.push(package_of(class).into()),
            ElementValue::Annotation(scan) => add_scanned(scan, own_package, packages),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::metadata::samples::{SampleApplication, annotated_class, shown};

    #[test]
    fn stereotypes_are_followed_even_through_a_circle() {
        let class = |name, annotations: &[&str]| annotated_class(name, annotations, &[]);
        let stereotype = "org/springframework/stereotype/Component";
        let app = SampleApplication::new(&[
            ("app/a/Bean.class", class("a/Bean", &["s/Rest"])),
            ("app/a/Plain.class", class("a/Plain", &["s/Absent"])),
            ("app/ab/Page.class", class("ab/Page", &["jakarta/servlet/annotation/WebServlet"])),
            ("lib/s/Rest.class", class("s/Rest", &["s/Controller"])),
            ("lib/s/Controller.class", class("s/Controller", &["s/Rest", stereotype])),
        ]);
        let bean = Component { class: app.class("a/Bean"), kind: ComponentKind::Spring };
        let page = Component { class: app.class("ab/Page"), kind: ComponentKind::Web };
        assert_eq!(components(&app.catalog, &[0], None), [bean, page]);
        assert_eq!(components(&app.catalog, &[0, 1], Some(&[b"a"])), [bean]);
    }

    #[test]
    fn a_scan_is_of_the_own_package_unless_it_names_others() {
        for (annotation, expected) in [
            ("boot/autoconfigure/SpringBootApplication exclude=x/X.class", &["a/b"][..]),
            ("boot/autoconfigure/SpringBootApplication scanBasePackages=c.d,e.*.f", &["c/d", "e"]),
            ("context/annotation/ComponentScan basePackageClasses=g/G.class value=${p}", &["g"]),
            ("stereotype/Component", &[]),
        ] {
            let bytes =
                annotated_class("a/b/A", &[&format!("org/springframework/{annotation}")], &[]);
            let file = ClassFile::parse(bytes, Jvm::ANY).unwrap();
            assert_eq!(shown(&scanned_packages(&file)), expected, "{annotation}");
        }
    }
}
