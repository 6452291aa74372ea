//! The dependencies in a `pom.xml`, as far as they can be known without its parent.

use foldhash::{HashMap, HashSet};
use roxmltree::Node;

use super::affinity::{Affinity, ArtifactWords, PackageWords};
use super::declared::{Coordinates, Declared, Optionality, Requirement};
use crate::metadata::names::LONGEST_NAME;
use crate::metadata::xml::{self, child_text, children};

/// Properties may refer to each other, even in a circle.
const MOST_SUBSTITUTIONS: usize = 16;
const MOST_DEPENDENCIES: usize = 1 << 10;

#[derive(Debug, Default)]
pub(super) struct Pom {
    pub(super) version: Option<String>,
    pub(super) dependencies: Vec<Dependency>,
}

#[derive(Debug)]
pub(super) struct Dependency {
    pub(super) coordinates: Coordinates,
    words: ArtifactWords,
    pub(super) declared: Declared,
}

impl Dependency {
    /// Many libraries have a sibling for tests, so the scope `test` counts only if the whole name fits.
    pub(super) fn affinity(&self, package: &PackageWords) -> Option<Affinity> {
        let is_for_tests = matches!(self.declared, Declared::Optional(Optionality::Test(_)));
        self.words.affinity(package).filter(|it| !is_for_tests || it.is_complete())
    }
}

impl Pom {
    pub(super) fn parse(text: &str) -> Self {
        xml::with_root(text, Self::of).unwrap_or_default()
    }

    fn of(project: Node<'_, '_>) -> Self {
        let mut model = Model::new(project);
        let managed = children(project, "dependencyManagement").flat_map(dependencies_in);
        model.managed = managed.filter_map(|it| Some((model.key(it)?, it))).collect();

        let always = dependencies_in(project).map(|it| (it, false));
        let profiles = children(project, "profiles").flat_map(|it| children(it, "profile"));
        let all = always.chain(profiles.flat_map(dependencies_in).map(|it| (it, true)));
        let all = all
            .take(MOST_DEPENDENCIES)
            .filter_map(|(it, is_in_profile)| model.dependency(it, is_in_profile));
        // A profile may repeat a dependency that the project has anyway.
        let mut seen = HashSet::default();
        let is_new = |it: &Dependency| {
            seen.insert((it.coordinates.group.clone(), it.coordinates.artifact.clone()))
        };
        Self {
            version: model.interpolate("${project.version}").filter(|it| is_resolved(it)),
            dependencies: all.filter(is_new).collect(),
        }
    }
}

fn dependencies_in<'a, 'i>(parent: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    children(parent, "dependencies").flat_map(|it| children(it, "dependency"))
}

fn is_resolved(value: &str) -> bool {
    !value.contains("${")
}

/// What the dependencies of a project refer to.
struct Model<'a, 'i> {
    properties: HashMap<String, &'a str>,
    /// The entries of `dependencyManagement`, by group and artifact.
    managed: HashMap<(String, String), Node<'a, 'i>>,
}

impl<'a, 'i> Model<'a, 'i> {
    fn new(project: Node<'a, 'i>) -> Self {
        let declared = children(project, "properties").flat_map(|it| it.children());
        let property =
            |it: Node<'a, 'i>| (it.tag_name().name().into(), xml::text_of(it).unwrap_or(""));
        let mut properties: HashMap<String, &str> = declared.map(property).collect();
        for name in ["groupId", "artifactId", "version"] {
            let of_parent = children(project, "parent").find_map(|it| child_text(it, name));
            let own = child_text(project, name).or(of_parent);
            for (prefix, value) in [("project", own), ("pom", own), ("project.parent", of_parent)] {
                properties.extend(value.map(|value| (format!("{prefix}.{name}"), value)));
            }
        }
        Self { properties, managed: HashMap::default() }
    }

    /// Unknown properties stay as they are. It is `None` if the value is absurdly long.
    fn interpolate(&self, text: &str) -> Option<String> {
        let mut text = String::from(Some(text).filter(|it| it.len() <= LONGEST_NAME)?);
        for _ in 0..MOST_SUBSTITUTIONS {
            let known = text.match_indices("${").find_map(|(start, _)| {
                let end = start + text[start..].find('}')?;
                Some((start..=end, *self.properties.get(&text[start + 2..end])?))
            });
            match known {
                Some((_, value)) if text.len() + value.len() > LONGEST_NAME => return None,
                Some((range, value)) => text.replace_range(range, value),
                None => break,
            }
        }
        Some(text)
    }

    fn value(&self, dependency: Node<'_, '_>, name: &'static str) -> Option<String> {
        self.interpolate(child_text(dependency, name)?)
    }

    /// It is `None` for the tests of an artifact, which would pass for the artifact itself.
    fn key(&self, dependency: Node<'_, '_>) -> Option<(String, String)> {
        let value = |name| self.value(dependency, name);
        let is_tests = |name| matches!(value(name).as_deref(), Some("test-jar" | "tests"));
        value("groupId")
            .zip(value("artifactId"))
            .filter(|_| !is_tests("type") && !is_tests("classifier"))
    }

    fn dependency(&self, node: Node<'_, '_>, is_in_profile: bool) -> Option<Dependency> {
        let key = self.key(node).filter(|(_, artifact)| !artifact.starts_with("${"))?;
        let managed = self.managed.get(&key);
        let value = |name| self.value(node, name).or_else(|| self.value(*managed?, name));
        let (version, scope) = (value("version"), value("scope"));
        // Whoever gives the version would have given the scope too.
        let is_scope_explicit = scope.as_deref().map_or(version.is_some(), is_resolved);
        let version = version.filter(|it| is_resolved(it));
        let coordinates = Coordinates { group: key.0, artifact: key.1, version };
        let optional = |why: fn(_) -> Optionality| Declared::Optional(why(coordinates.clone()));
        let declared = match scope.as_deref() {
            Some("test") => optional(Optionality::Test),
            _ if value("optional").is_some_and(|it| it.eq_ignore_ascii_case("true")) => {
                optional(Optionality::Optional)
            }
            Some("provided") => optional(Optionality::Provided),
            Some("system") => optional(Optionality::System),
            _ if is_in_profile => optional(Optionality::InProfile),
            _ => {
                let coordinates = coordinates.clone();
                Declared::Required(Requirement::Dependency { coordinates, is_scope_explicit })
            }
        };
        let words = ArtifactWords::new(&coordinates.group, &coordinates.artifact);
        Some(Dependency { coordinates, words, declared })
    }
}
