//! What the annotations of a class ask a framework to do.

use classproof_core::classfile::{Annotation, ClassFile, ElementValue};
use classproof_core::mutf8::Text;

use super::names::{InternalName, LONGEST_NAME, is_below, spring_class};

/// Annotations that only inform compilers, tools and readers, by package or by name.
const INERT: [&str; 17] = [
    "java/lang",
    "jdk/internal",
    "kotlin",
    "scala",
    "groovy/transform",
    "lombok",
    "com/google/common/annotations",
    "com/google/errorprone",
    "com/google/j2objc",
    "edu/umd/cs/findbugs",
    "javax/annotation/concurrent",
    "javax/annotation/meta",
    "net/jcip/annotations",
    "org/apiguardian",
    "org/checkerframework",
    "org/jspecify",
    "org/springframework/lang",
];
/// The same for those that many libraries define for themselves, by how their names end.
const INERT_ENDINGS: [&str; 22] = [
    "Nullable",
    "/Nonnull",
    "/NonNull",
    "/CheckForNull",
    "ByDefault",
    "/ParametricNullness",
    "/CheckReturnValue",
    "/VisibleForTesting",
    "/Generated",
    "/Beta",
    "/Experimental",
    "/Incubating",
    "/Internal",
    "/DeveloperApi",
    "/Evolving",
    "/Stable",
    "/Unstable",
    "$Evolving",
    "$Stable",
    "$Unstable",
    "$Private",
    "$Public",
];

/// A framework calls a method with one of these simple names for the object that it returns.
const FACTORIES: [&str; 6] =
    ["Bean", "Provides", "ProvidesIntoSet", "ProvidesIntoMap", "ProvidesIntoOptional", "Produces"];
/// The classes in elements whose names start so are compared, and not used.
const UNUSED_ELEMENTS: [&str; 3] = ["exclude", "before", "after"];

/// Three bytes of a class file can stand for a long name.
const MOST_NAMES: usize = 1 << 16;

/// The annotations of a class that a framework may act on.
#[derive(Debug, Default)]
pub(crate) struct Annotated {
    /// Those of the class itself, with the class values in those of its fields.
    pub(crate) class: Marks,
    /// The methods that have any, by number and in order.
    pub(crate) methods: Vec<(u16, Marks)>,
}

/// What the annotations of one class or method say.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    /// The annotation interfaces. Their own annotations may say more, as `@Import` on `@EnableX` does.
    pub(crate) types: Vec<InternalName>,
    /// The class values that the framework may go on to use.
    pub(crate) classes: Vec<InternalName>,
    /// It is passed over unless all of these classes are present.
    pub(crate) needs: Vec<InternalName>,
    /// It is passed over if any of these classes is present.
    pub(crate) forbids: Vec<InternalName>,
    /// Whether it has a condition that cannot be evaluated without running the application.
    pub(crate) is_conditional: bool,
    pub(crate) is_factory: bool,
}

impl Annotated {
    pub(crate) fn of(file: &ClassFile) -> Self {
        let mut reader = MarkReader { names_left: MOST_NAMES };
        let mut class = reader.marks(file.annotations());
        class.classes.extend(reader.marks(file.fields().flat_map(|it| it.annotations())).classes);
        let methods = file.methods().map(|it| (it.number(), reader.marks(it.annotations())));
        Self { class, methods: methods.filter(|(_, marks)| !marks.types.is_empty()).collect() }
    }

    pub(crate) fn method(&self, number: u16) -> Option<&Marks> {
        let position = self.methods.binary_search_by_key(&number, |it| it.0).ok()?;
        Some(&self.methods[position].1)
    }
}

pub(super) fn is_inert(annotation: &[u8]) -> bool {
    annotation.len() > LONGEST_NAME
        || INERT.iter().any(|it| is_below(annotation, it.as_bytes()))
        || INERT_ENDINGS.iter().any(|it| annotation.ends_with(it.as_bytes()))
}

struct MarkReader {
    names_left: usize,
}

impl MarkReader {
    fn marks<'a>(&mut self, annotations: impl Iterator<Item = Annotation<'a>>) -> Marks {
        let mut marks = Marks::default();
        for annotation in annotations.filter(|it| !is_inert(it.type_name)) {
            marks.types.extend(self.admit(annotation.type_name).map(Box::from));
            self.read(annotation, &mut marks);
        }
        marks
    }

    /// Annotations are known by their simple names, which survive relocation and `jakarta`.
    fn read(&mut self, annotation: Annotation<'_>, marks: &mut Marks) {
        let simple_name = annotation.type_name.rsplit(|&byte| byte == b'/').next();
        let simple_name = str::from_utf8(simple_name.unwrap_or_default()).unwrap_or_default();
        let values = || annotation.elements().map(|(_, value)| value);
        match simple_name {
            "ConditionalOnClass" => marks.needs.extend(self.condition(values())),
            "ConditionalOnMissingClass" => marks.forbids.extend(self.condition(values())),
            // Micronaut's.
            "Requires" => {
                for (element, value) in annotation.elements() {
                    match element {
                        b"classes" => marks.needs.extend(self.condition([value])),
                        _ => marks.is_conditional = true,
                    }
                }
            }
            "Profile" | "Lazy" | "Requirements" => marks.is_conditional = true,
            _ if simple_name.starts_with("Conditional") => marks.is_conditional = true,
            "AutoConfigureAfter" | "AutoConfigureBefore" => {}
            // JAX-RS has a namesake of CDI's `@Produces`, which lists media types.
            "Produces" if values().next().is_some() => {}
            _ => {
                marks.is_factory |= FACTORIES.contains(&simple_name);
                self.class_values(annotation, &mut marks.classes);
            }
        }
    }

    /// The classes that a condition gives as class values or as strings.
    fn condition<'a>(
        &mut self,
        values: impl IntoIterator<Item = ElementValue<'a>>,
    ) -> Vec<InternalName> {
        let class = |value| match value {
            ElementValue::Class(name) => self.admit(name).map(Box::from),
            ElementValue::String(name) => {
                Some(spring_class(&String::from(Text(self.admit(name)?))))
            }
            _ => None,
        };
        values.into_iter().flat_map(ElementValue::items).filter_map(class).collect()
    }

    fn class_values(&mut self, annotation: Annotation<'_>, classes: &mut Vec<InternalName>) {
        let is_used =
            |name: &[u8]| !UNUSED_ELEMENTS.iter().any(|it| name.starts_with(it.as_bytes()));
        let used = annotation.elements().filter(|(name, _)| is_used(name));
        for value in used.flat_map(|(_, value)| value.items()) {
            match value {
                ElementValue::Class(name) => classes.extend(self.admit(name).map(Box::from)),
                ElementValue::Annotation(nested) => self.class_values(nested, classes),
                _ => {}
            }
        }
    }

    fn admit<'a>(&mut self, name: &'a [u8]) -> Option<&'a [u8]> {
        self.names_left = self.names_left.checked_sub(1)?;
        (name.len() <= LONGEST_NAME).then_some(name)
    }
}

#[cfg(test)]
mod tests {
    use classproof_core::policy::Jvm;

    use super::*;
    use crate::metadata::samples::{annotated_class, shown};

    fn annotated(annotations: &[&str], methods: &[&[&str]]) -> Annotated {
        let bytes = annotated_class("a/A", annotations, methods);
        Annotated::of(&ClassFile::parse(bytes, Jvm::ANY).unwrap())
    }

    #[test]
    fn the_classes_of_conditions_and_exclusions_are_not_used() {
        let annotations = [
            "s/Import value=a/Used.class excludeFilters=a/No.class",
            "s/AutoConfiguration after=a/No.class",
            "s/ConditionalOnClass value=a/B.class name=a.C.D",
            "s/ConditionalOnMissingClass value=a.E",
        ];
        let marks = annotated(&annotations, &[]).class;
        assert_eq!(shown(&marks.classes), ["a/Used"]);
        assert_eq!(shown(&marks.needs), ["a/B", "a/C$D"]);
        assert_eq!(shown(&marks.forbids), ["a/E"]);
        assert!(!marks.is_conditional);
    }

    #[test]
    fn only_methods_that_a_framework_may_call_are_listed() {
        let methods: [&[&str]; 4] = [
            &["java/lang/Deprecated", "x/Nullable"],
            &["s/Bean", "s/ConditionalOnMissingBean value=a/No.class"],
            &[],
            &["javax/ws/rs/Produces value=text/plain"],
        ];
        let annotated = annotated(&["kotlin/Metadata"], &methods);
        assert_eq!(annotated.class, Marks::default());
        let summary = |number| {
            annotated.method(number).map(|it| (it.is_factory, it.is_conditional, it.classes.len()))
        };
        assert_eq!(
            [0, 1, 2, 3].map(summary),
            [None, Some((true, true, 0)), None, Some((false, false, 0))]
        );
    }
}
