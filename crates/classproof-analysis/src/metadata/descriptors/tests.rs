use classproof_core::mutf8::Text;

use super::*;
use crate::metadata::samples::{SampleApplication, shown};

/// Each class as `LINE:NAME`, with `?` after it if it is not required.
fn summary(listed: &[Listed]) -> String {
    let show = |it: &Listed| {
        format!("{}:{}{}", it.line, Text(&it.class), if it.is_required { "" } else { "?" })
    };
    listed.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn read(path: &str, content: impl AsRef<[u8]>) -> Description {
    let app = SampleApplication::new(&[(&format!("app/{path}"), content)]);
    Descriptors::new(&app.catalog).read(DescriptorId(0))
}

fn paths(descriptors: &Descriptors<'_>, ids: impl IntoIterator<Item = DescriptorId>) -> String {
    ids.into_iter().map(|id| descriptors.get(id).path).collect::<Vec<_>>().join(" ")
}

/// Java 17 does the same with each of these.
#[test]
fn providers_are_read_as_service_loader_reads_them() {
    let providers = lines::providers(b"# c\r\n \ta.B\t# c\rc$D\x1A\n\n\x0Ca..1").unwrap();
    assert_eq!(summary(&providers), "2:a/B 3:c$D 5:a//1");
    for legal in ["_", "é.ü", "a\u{20AC}b", "a\u{200B}b", "a\u{301}", "a\0b", "a\u{85}b", "a."] {
        assert_eq!(lines::providers(legal.as_bytes()).map(|it| it.len()), Ok(1), "{legal:?}");
    }
    for illegal in ["a b", "a,b", "a/b", "1a", ".a", "a-b", "a;", "a\u{A0}", "a\x1Cb", "\u{FEFF}#"]
    {
        let file = format!("a.B\n{illegal}\n");
        assert_eq!(lines::providers(file.as_bytes()).map_err(|it| it.line), Err(2), "{illegal:?}");
    }
}

#[test]
fn a_file_for_another_reader_requires_nothing() {
    let description = read("META-INF/services/a.Module", "classes = a.B,a.C\n");
    assert_eq!(summary(&description.listed), "1:a/B? 1:a/C?");
    let reason = description.illegal_line.unwrap().to_string();
    assert_eq!(reason, "`classes = a.B,a.C` is not one class name");
}

#[test]
fn spring_lists_its_classes_under_keys() {
    let factories = "\u{FEFF}# c\\\r\na.Key = \\\r\n  a.B,\\\r\n  a.C.D,\r\nb.Key:a.E\\";
    let listed = read("META-INF/spring.factories", factories).listed;
    assert_eq!(summary(&listed), "2:a/B 2:a/C$D 5:a/E");
    assert_eq!(listed[1].key.as_deref(), Some(&b"a/Key"[..]));
    let listed = read("META-INF/spring/a.Auto.imports", "a.B # c\noptional:a.C").listed;
    assert_eq!(summary(&listed), "1:a/B 2:a/C?");
}

#[test]
fn a_name_in_a_sentence_is_not_listed() {
    let text = "http\\://x/y=a.Handler\nhelp=See a.B for more\nhost=a.example.org\na.C\n";
    let utf16: Vec<u8> =
        [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    assert_eq!(summary(&read("a.properties", utf16).listed), "1:a/Handler? 4:a/C?");
}

#[test]
fn only_beans_that_are_created_at_the_start_are_required() {
    let beans = "<beans xmlns:c='c'>\r\n<bean class='a.B'><property value='a.C'/></bean>\r\
        <bean class='a.D' lazy-init='true'/><bean class='${x}'/><!-- <bean class='a.No'/> -->\n\
        <beans profile='p'><bean class='a.E'/></beans><c:component-scan base-package='p.q, r'/></beans>";
    let description = read("beans.xml", beans);
    assert_eq!(summary(&description.listed), "2:a/B 2:a/C? 3:a/D? 4:a/E?");
    assert_eq!(shown(&description.scanned_packages), ["p/q", "r"]);
}

#[test]
fn a_war_starts_from_its_deployment_descriptors() {
    let web = "<web-app xmlns='x'><param-value>classpath:b/*.xml</param-value>\n\
        <servlet-name>s</servlet-name><servlet-class>\n a.S\n</servlet-class></web-app>";
    let app = SampleApplication::new(&[
        ("a.war/META-INF/services/a.Unseen", ""),
        ("a.war/WEB-INF/classes/META-INF/services/javax.servlet.ServletContainerInitializer", ""),
        ("a.war/WEB-INF/classes/b/beans.xml", ""),
        ("a.war/WEB-INF/classes/b/deeper/beans.xml", ""),
        ("a.war/WEB-INF/s-servlet.xml", ""),
        ("a.war/WEB-INF/web.xml", web),
        ("plain.jar/META-INF/web-fragment.xml", ""),
    ]);
    let descriptors = Descriptors::new(&app.catalog);
    let &[initializer, web] = descriptors.at_start() else { panic!("{descriptors:?}") };
    let service = &b"javax/servlet/ServletContainerInitializer"[..];
    assert_eq!(descriptors.of_service(service), [initializer]);
    assert_eq!(descriptors.of_service(service), [initializer]);
    assert!(descriptors.location(web).ends_with("a.war/WEB-INF/web.xml"));
    let description = descriptors.read(web);
    assert_eq!(summary(&description.listed), "2:a/S");
    assert_eq!(paths(&descriptors, description.imported), "b/beans.xml WEB-INF/s-servlet.xml");
}

#[test]
fn a_constant_names_a_file_in_several_ways() {
    let app = SampleApplication::new(&[
        ("app/a/User.class", ""),
        ("app/a/tasks.properties", ""),
        ("app/top.xml", ""),
        ("app/META-INF/spring/a.Auto.imports", ""),
        ("app/META-INF/services/a.S", ""),
        ("app/META-INF/MANIFEST.MF", ""),
    ]);
    let descriptors = Descriptors::new(&app.catalog);
    for (constant, expected) in [
        ("/a/tasks.properties", "a/tasks.properties"),
        ("tasks.properties", "a/tasks.properties"),
        ("classpath*:/top.xml", "top.xml"),
        ("META-INF/spring/%s.imports", "META-INF/spring/a.Auto.imports"),
        ("META-INF/services/a.S", "META-INF/services/a.S"),
        ("/tasks.properties", ""),
        ("*.xml", ""),
        ("*.properties", ""),
        ("META-INF/services/", ""),
        ("META-INF/MANIFEST.MF", ""),
    ] {
        let named = descriptors.named_by(constant.as_bytes(), app.class("a/User"));
        assert_eq!(paths(&descriptors, named), expected, "{constant}");
    }
}
