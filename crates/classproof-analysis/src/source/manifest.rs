//! The main attributes of `META-INF/MANIFEST.MF` that bear on loading.

use classproof_link::AddedExport;

use super::headers::MainSection;

#[derive(Debug, Default)]
pub(crate) struct Manifest {
    pub(super) is_multi_release: bool,
    /// The URLs of `Class-Path`.
    pub(super) class_path: Vec<String>,
    /// The paths of `Bundle-ClassPath`, which an OSGi framework gives to the archive's own loader.
    pub(super) bundle_class_path: Vec<String>,
    /// What `java -jar` exports or opens to the class path. It runs no jar without a `Main-Class`.
    pub(crate) exports: Vec<AddedExport>,
    /// What the JVM treats otherwise than the author may expect.
    pub(super) warning: Option<String>,
}

impl Manifest {
    pub(crate) fn parse(bytes: &[u8]) -> Self {
        let section = MainSection::parse(bytes);
        let list = |name: &str, separators: &[char]| -> Vec<String> {
            let value = section.value(name).unwrap_or_default();
            let items = value.split(separators).map(|item| item.trim_matches(|c| c <= ' '));
            items.filter(|item| !item.is_empty()).map(String::from).collect()
        };
        let multi_release = section.value("Multi-Release").unwrap_or_default();
        let is_multi_release =
            multi_release.eq_ignore_ascii_case("true") && spells_out_multi_release(bytes);
        let mut packages = Vec::new();
        if section.value("Main-Class").is_some() {
            packages = [list("Add-Exports", &[' ']), list("Add-Opens", &[' '])].concat();
        }
        let warning = if let Some(defect) = section.defect {
            Some(format!("{defect}, so the JVM refuses the jar"))
        } else if section.is_cut_short {
            Some("the manifest's last line has no line end, so the JVM ignores its header".into())
        } else if !is_multi_release && multi_release.trim().eq_ignore_ascii_case("true") {
            Some(
                "the JVM ignores `Multi-Release: true` with more white space or a line break"
                    .into(),
            )
        } else if packages.iter().any(|package| package.contains('=')) {
            Some("in a manifest, the JVM ignores an export that ends in `=ALL-UNNAMED`".into())
        } else {
            None
        };

        Self {
            is_multi_release,
            class_path: list("Class-Path", &[' ', '\t', '\x0C']),
            bundle_class_path: list("Bundle-ClassPath", &[',', ';']),
            exports: packages.iter().filter_map(|it| added_export(it)).collect(),
            warning,
        }
    }
}

/// The JVM parses a manifest for this attribute only if it finds these very bytes in it.
fn spells_out_multi_release(bytes: &[u8]) -> bool {
    const HEADER: &[u8] = b"Multi-Release: true";
    bytes.windows(HEADER.len()).any(|window| window.eq_ignore_ascii_case(HEADER))
}

/// The launcher passes over all but `MODULE/PACKAGE`, even the `=ALL-UNNAMED` that its options need.
fn added_export(item: &str) -> Option<AddedExport> {
    let item = item.trim_end_matches('/');
    (item.matches('/').count() == 1 && !item.contains('=')).then(|| item.parse().ok())?
}

#[test]
fn multi_release_counts_only_as_the_jvm_reads_it() {
    for (text, counts, warns) in [
        ("multi-release: TRUE\r", true, false),
        ("Multi-Release: true\n \n", true, false),
        ("Multi-Release: false\nMulti-Release: true\n", true, false),
        ("Multi-Release: true\nMulti-Release: false\n", false, false),
        ("A: b\n\nName: x\nMulti-Release: true\n", false, false),
        ("Multi-Release:  true\n", false, true),
        ("Multi-Release: true \n", false, true),
        ("Multi-Release: tr\n ue\n", false, true),
        ("Multi-Release:true\n", false, true),
        ("Multi-Release: true", false, true),
    ] {
        let Manifest { is_multi_release, warning, .. } = Manifest::parse(text.as_bytes());
        assert_eq!((is_multi_release, warning.is_some()), (counts, warns), "{text:?}");
    }
}
