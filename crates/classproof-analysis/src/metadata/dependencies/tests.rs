use super::*;
use crate::metadata::samples::SampleApplication;

const USER: (&str, &str) = ("user.jar/org/user/A.class", "");
const POM: &str = "user.jar/META-INF/maven/org.user/user/pom.xml";

/// Each dependency is written as `GROUP:ARTIFACT:MORE XML`.
fn dependencies(list: &[&str]) -> String {
    let element = |it: &&str| {
        let [group, artifact, more] = it.split(':').collect::<Vec<_>>()[..] else { panic!("{it}") };
        format!(
            "<dependency><groupId>{group}</groupId><artifactId>{artifact}</artifactId>{more}</dependency>"
        )
    };
    format!("<dependencies>{}</dependencies>", list.iter().map(element).collect::<String>())
}

fn check(files: &[(&str, &str)], cases: &[(&str, &str)]) {
    let app = SampleApplication::new(&[&[USER], files].concat());
    let dependencies = Dependencies::new(&app.catalog);
    for (missing, expected) in cases {
        let phrase = match dependencies.declared(app.class("org/user/A"), missing.as_bytes()) {
            Declared::Optional(why) => why.to_string(),
            Declared::Required(why @ Requirement::Dependency { is_scope_explicit: false, .. }) => {
                format!("{why}?")
            }
            Declared::Required(why) => why.to_string(),
            Declared::Unknown => String::new(),
        };
        assert_eq!(phrase, *expected, "{missing}");
    }
}

#[test]
fn a_pom_says_what_may_be_absent() {
    let own = dependencies(&[
        "io.net:net-codec:<version>${v}</version>",
        "io.net:net-codec-http:<optional>true</optional>",
        "io.net:net-codec:<type>test-jar</type><scope>test</scope>",
        "com.google.guava:guava:",
        "${project.groupId}:user-tools:",
        "x.y:circle:<version>${c}</version><scope>${unknown}</scope>",
    ]);
    let managed = dependencies(&["org.user:user-tools:<scope>provided</scope>"]);
    let in_profile = dependencies(&["com.google.guava:guava:", "org.zip:zip:"]);
    let pom = format!(
        "<project><parent><groupId>org.user</groupId></parent>{own}\
         <properties><v>1.${{w}}</v><w>2</w><c>${{c}}</c></properties>\
         <dependencyManagement>{managed}</dependencyManagement>\
         <profiles><profile>{in_profile}</profile></profiles></project>"
    );
    check(
        &[(POM, &pom)],
        &[
            ("io/net/codec/X", "its pom depends on io.net:net-codec:1.2"),
            ("io/net/codec/http/X", "its pom has io.net:net-codec-http as optional"),
            ("com/google/common/base/X", "its pom depends on com.google.guava:guava?"),
            ("org/user/shaded/org/zip/X", "its pom has org.zip:zip only in a profile"),
            ("org/user/tools/X", "its pom has org.user:user-tools as provided"),
            ("org/circle/X", "its pom depends on x.y:circle?"),
            ("com/google/gson/X", ""),
            ("org/user/B", ""),
        ],
    );
}

#[test]
fn a_dependency_that_is_present_has_no_absent_package() {
    let own = dependencies(&["org.log:log-api:", "org.log:log-simple:<optional>true</optional>"]);
    check(
        &[
            (POM, &format!("<project>{own}</project>")),
            ("log-api-1.0.jar/org/log/Logger.class", ""),
        ],
        &[
            ("org/log/impl/Binder", "its pom has org.log:log-simple as optional"),
            ("org/log/Newer", "its pom depends on org.log:log-api?"),
        ],
    );
}

#[test]
fn a_bundle_says_which_imports_are_optional() {
    let manifest = "Import-Package: a.b;a.c;version=\"[1,2)\";resolution:=\"opt\r\n ional\",a.d\r\n\
        DynamicImport-Package: *,e.*\r\n";
    check(
        &[("user.jar/META-INF/MANIFEST.MF", manifest)],
        &[
            ("a/c/X", "its manifest imports the package as optional"),
            ("a/d/X", "its manifest imports the package"),
            ("e/f/X", "its manifest imports the package dynamically"),
            ("ef/X", ""),
        ],
    );
}

#[test]
fn a_module_descriptor_counts_on_the_class_path() {
    let descriptor = b"\xCA\xFE\xBA\xBE\0\0\0\x35\0\x08\x01\0\x06Module\
        \x01\0\x01m\x13\0\x02\x01\0\x03a.b\x13\0\x04\x01\0\x03a.c\x13\0\x06\
        \x80\0\0\0\0\0\0\0\0\0\0\0\0\x01\0\x01\0\0\0\x1C\0\x03\0\0\0\0\
        \0\x02\0\x05\0\x40\0\0\0\x07\0\0\0\0\0\0\0\0\0\0\0\0";
    let path = "user.jar/META-INF/versions/9/module-info.class";
    let app = SampleApplication::new(&[(USER.0, &b""[..]), (path, descriptor)]);
    let declared =
        |missing| Dependencies::new(&app.catalog).declared(app.class("org/user/A"), missing);
    let optional = Optionality::RequiresStatic { module: "a.b".into() };
    assert_eq!(declared(b"a/b/X"), Declared::Optional(optional));
    assert_eq!(
        declared(b"a/c/d/X"),
        Declared::Required(Requirement::Requires { module: "a.c".into() })
    );
}

#[test]
fn a_module_is_matched_by_its_name() {
    for (module, package, is_match) in [
        ("java.xml.bind", "javax/xml/bind/annotation", true),
        ("java.xml", "javax/xml/bind", false),
        ("jakarta.inject.api", "jakarta/inject", true),
        ("org.family.core", "org/family/extras", false),
    ] {
        let affinity = PackageWords::new(package).affinity_to_module(module);
        assert_eq!(affinity.is_some(), is_match, "{module}");
    }
}

#[test]
fn a_shaded_class_has_the_coordinates_of_its_origin() {
    let app = SampleApplication::new(&[
        ("app-2.jar/META-INF/maven/org.vendor/app/pom.properties", "#c\r\nversion=2\r\n"),
        (
            "app-2.jar/META-INF/maven/com.google.guava/guava/pom.xml",
            "<project><version>3</version></project>",
        ),
        ("app-2.jar/org/vendor/app/A.class", ""),
        ("app-2.jar/org/vendor/app/com/google/common/B.class", ""),
        ("app-2.jar/org/other/guava/C.class", ""),
        ("app-2.jar/D.class", ""),
        ("bare.jar/E.class", ""),
    ]);
    let dependencies = Dependencies::new(&app.catalog);
    for (class, expected) in [
        ("org/vendor/app/A", Some("org.vendor:app:2")),
        ("org/vendor/app/com/google/common/B", Some("com.google.guava:guava:3")),
        ("org/other/guava/C", Some("com.google.guava:guava:3")),
        ("D", Some("org.vendor:app:2")),
        ("E", None),
    ] {
        let coordinates = dependencies.coordinates(app.class(class)).map(|it| it.to_string());
        assert_eq!(coordinates.as_deref(), expected, "{class}");
    }
}
