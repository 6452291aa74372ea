//! Whether a finding names what was removed or swapped.

use std::collections::BTreeSet;

use super::libraries::package_of;
use super::preflight::PreflightError;

pub(super) struct Culprit {
    /// Its file name, unless it is a library in a shaded jar.
    pub(super) jar: Option<String>,
    /// After a swap, these are the classes of both versions.
    pub(super) classes: BTreeSet<String>,
    pub(super) is_swapped: bool,
}

impl Culprit {
    pub(super) fn packages(&self) -> Vec<&str> {
        let packages: BTreeSet<_> = self.classes.iter().map(|class| package_of(class)).collect();
        packages.into_iter().collect()
    }

    /// An error that the healthy application has too names nothing.
    pub(super) fn is_named(&self, errors: &[PreflightError], healthy: &[PreflightError]) -> bool {
        errors.iter().any(|error| {
            self.appears_in(error) && !healthy.iter().any(|usual| usual.is_same_as(error))
        })
    }

    fn appears_in(&self, PreflightError { source, class, error }: &PreflightError) -> bool {
        // A swapped jar can also be at fault by what its own classes need.
        let place = [Some(source), class.as_ref()].into_iter().filter(|_| self.is_swapped);
        let texts = [error.target.as_ref(), error.supplier.as_ref(), Some(&error.message)];
        texts.into_iter().chain(place).flatten().any(|text| self.is_mentioned_in(text))
    }

    /// Only whole names count: `a/B` is not in `a/Base`, nor `core.jar` in `jackson-core.jar`.
    fn is_mentioned_in(&self, text: &str) -> bool {
        let words = text.split(|c: char| !c.is_alphanumeric() && !"_$./-+".contains(c));
        words.map(|word| word.trim_end_matches('.')).any(|word| {
            let is_jar = word.split('/').any(|name| Some(name) == self.jar.as_deref());
            is_jar || self.is_class_or_member(&word.replace('.', "/"))
        })
    }

    fn is_class_or_member(&self, name: &str) -> bool {
        let described = name.strip_prefix('L');
        [Some(name), Some(package_of(name)), described]
            .into_iter()
            .flatten()
            .any(|class| self.classes.contains(class))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::super::preflight::errors_in;
    use super::*;

    /// The errors of a line about `app/Main`, whose one finding has these fields.
    fn errors(source: &str, fields: Value) -> Vec<PreflightError> {
        let mut finding = json!({"code": "missing-class", "severity": "error", "message": ""});
        finding.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        let line = json!({"source": source, "class": "app/Main", "verdict": "rejected", "errors": [finding]});
        errors_in(line.to_string().as_bytes()).unwrap()
    }

    fn culprit(is_swapped: bool) -> Culprit {
        Culprit { jar: Some("core.jar".into()), classes: ["a/B".into()].into(), is_swapped }
    }

    fn names_removed(fields: Value) -> bool {
        culprit(false).is_named(&errors("app.jar", fields), &[])
    }

    #[test]
    fn a_class_or_the_jar_names_it() {
        assert!(names_removed(json!({"target": "a/B"})));
        assert!(names_removed(json!({"supplier": "app.jar!/BOOT-INF/lib/core.jar"})));
        for message in ["cannot find `a.B`", "needs a.B.", "calls a.B.run()", "takes [La/B;"] {
            assert!(names_removed(json!({"message": message})), "{message}");
        }
    }

    #[test]
    fn a_longer_name_or_a_warning_does_not() {
        assert!(!names_removed(json!({"target": "a/Base", "supplier": "lib/jackson-core.jar"})));
        assert!(!names_removed(json!({"message": "cannot find shaded.a.B"})));
        assert!(!names_removed(json!({"target": "a/B", "severity": "warning"})));
    }

    #[test]
    fn an_error_of_the_healthy_application_does_not() {
        let worded = |message| errors("app.jar", json!({"target": "a/B", "message": message}));
        assert!(!culprit(false).is_named(&worded("in variant/"), &worded("in healthy/")));
    }

    #[test]
    fn the_place_of_an_error_names_only_a_swapped_jar() {
        let inside = errors("lib/core.jar!/app/Main.class", json!({"target": "other/C"}));
        assert!(culprit(true).is_named(&inside, &[]));
        assert!(!culprit(false).is_named(&inside, &[]));
    }
}
