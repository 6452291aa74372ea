//! The classes, packages and files that an XML descriptor names.

use roxmltree::Node;

use super::description::{Description, Listed};
use crate::metadata::names::{base_packages, internal_name, is_binary_name, spring_class};
use crate::metadata::xml;

/// For each root element, the elements whose text is a class that gets loaded.
const CLASS_ELEMENTS: [(&str, &[&str]); 3] = [
    ("web-app", WEB_CLASSES),
    ("web-fragment", WEB_CLASSES),
    ("ejb-jar", &["ejb-class", "interceptor-class"]),
];
const WEB_CLASSES: &[&str] = &["servlet-class", "filter-class", "listener-class"];

/// How far above a bean an element is looked for that keeps it from being created.
const DEEPEST_BEAN: usize = 32;

/// Gives the description, and the paths of the files that it names.
pub(super) fn read(text: &str) -> (Description, Vec<String>) {
    let read = |root: Node<'_, '_>| {
        let mut reader = ElementReader::new(text, root.tag_name().name());
        root.descendants().filter(Node::is_element).for_each(|it| reader.element(it));
        (reader.description, reader.paths)
    };
    xml::with_root(text, read).unwrap_or_default()
}

struct ElementReader {
    line_ends: Vec<usize>,
    class_elements: &'static [&'static str],
    is_of_spring: bool,
    description: Description,
    paths: Vec<String>,
}

impl ElementReader {
    fn new(text: &str, root: &str) -> Self {
        let ends_line = |&at: &usize| !text[at..].starts_with("\r\n");
        let breaks = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
        Self {
            line_ends: breaks.filter(ends_line).collect(),
            class_elements: CLASS_ELEMENTS.iter().find(|it| it.0 == root).map_or(&[], |it| it.1),
            is_of_spring: root == "beans",
            description: Description::default(),
            paths: Vec::new(),
        }
    }

    fn element(&mut self, element: Node<'_, '_>) {
        let name = element.tag_name().name();
        let line = self.line_ends.partition_point(|&end| end < element.range().start) as u32 + 1;
        for attribute in element.attributes() {
            let value = attribute.value().trim();
            match (name, attribute.name()) {
                ("bean", "class") if self.is_of_spring && is_binary_name(value) => {
                    let bean = Listed::required(spring_class(value), line);
                    self.description.listed.push(Listed { is_required: is_eager(element), ..bean });
                }
                ("component-scan", "base-package") => {
                    self.description.scanned_packages.extend(base_packages(value));
                }
                ("exclude-filter" | "exclude", _) => {}
                _ => self.value(value, line),
            }
        }
        let Some(text) = xml::text_of(element) else { return };
        if self.class_elements.contains(&name) && is_binary_name(text) {
            self.description.listed.push(Listed::required(internal_name(text), line));
        } else if name == "servlet-name" {
            // Spring's `DispatcherServlet` has its beans there by default.
            self.paths.push(format!("/WEB-INF/{text}-servlet.xml"));
        } else {
            self.value(text, line);
        }
    }

    fn value(&mut self, value: &str, line: u32) {
        self.description.listed.extend(Listed::words(value, line));
        let items = value.split([',', ';', ' ', '\t', '\n']);
        self.paths.extend(items.filter(|it| it.ends_with(".xml")).map(String::from));
    }
}

/// Whether Spring creates a bean at the start, whatever the profile is.
fn is_eager(bean: Node<'_, '_>) -> bool {
    let defers = |element: Node<'_, '_>| {
        let is_set = |name: &&str| element.attribute(*name) == Some("true");
        element.has_attribute("profile")
            || ["abstract", "lazy-init", "default-lazy-init"].iter().any(is_set)
    };
    !bean.ancestors().take(DEEPEST_BEAN).any(defers)
}
