//! What is known of the words in the names of artifacts and packages.

/// The first segments of packages, which tell no library from another.
const DOMAINS: &str = "org com net io de ch fr uk co edu info me dev it nl se jp biz us eu ai java \
    javax jakarta jdk";
/// Hosts, foundations and families, which have many unrelated libraries.
const UMBRELLAS: &str = "apache google eclipse github gitlab googlecode sun oracle codehaus jboss \
    glassfish sonatype sourceforge sf commons twitter fasterxml ow2 objectweb jetbrains ibm \
    squareup netflix microsoft fusesource thoughtworks typesafe gnu xml";
/// Words of an artifact that its packages need not have.
const FILLERS: &str = "api core common java all impl spec jvm jni lib library runtime base main \
    bundle jdk classes";
/// What a build puts before the packages that it relocates.
const RELOCATIONS: &str = "shaded shade shadow relocated repackaged thirdparty vendor jarjar";

/// Packages that the names of their artifacts do not suggest, each with the starts of those names.
pub(super) const IRREGULAR: &[(&str, &str)] = &[
    ("com/codahale/metrics", "metrics-core"),
    ("com/ctc/wstx", "woodstox wstx"),
    ("com/google/common", "guava google-collect"),
    ("com/google/common/util/concurrent/internal", "failureaccess"),
    ("com/google/inject", "guice sisu-guice"),
    ("com/sun/el", "jakarta.el javax.el"),
    ("com/sun/xml/bind", "jaxb-impl jaxb-runtime jaxb-core"),
    ("edu/umd/cs/findbugs/annotations", "spotbugs-annotations findbugs"),
    ("io/netty/channel", "netty-transport"),
    ("io/netty/util", "netty-common"),
    ("jakarta/enterprise", "cdi-api"),
    ("javax/annotation", "jsr305 jsr250 javax.annotation jakarta.annotation geronimo-annotation"),
    ("javax/enterprise", "cdi-api"),
    ("javax/persistence", "hibernate-jpa geronimo-jpa"),
    ("javax/servlet/jsp", "jsp-api javax.servlet.jsp jakarta.servlet.jsp"),
    ("javax/transaction", "jta geronimo-jta"),
    ("javax/ws/rs", "jsr311 jaxrs-api"),
    ("javax/xml/bind", "jaxb-api"),
    ("javax/xml/soap", "saaj-api"),
    ("javax/xml/stream", "stax-api"),
    ("javax/xml/ws", "jaxws-api"),
    ("net/jpountz", "lz4"),
    ("org/apache/catalina", "tomcat-catalina tomcat-embed-core"),
    ("org/apache/commons/logging", "commons-logging jcl-over-slf4j spring-jcl"),
    ("org/apache/coyote", "tomcat-coyote tomcat-embed-core"),
    ("org/apache/hadoop/hive", "hive"),
    ("org/apache/http", "httpcore httpclient"),
    ("org/apache/http/client", "httpclient"),
    ("org/apache/http/conn", "httpclient"),
    ("org/apache/log", "logkit avalon-logkit"),
    ("org/apache/log4j", "log4j-1.2-api log4j-over-slf4j reload4j"),
    ("org/apache/tools", "ant"),
    ("org/apache/xpath", "xalan"),
    ("org/bouncycastle", "bcprov"),
    ("org/codehaus/plexus", "org.eclipse.sisu.plexus plexus-container-default"),
    ("org/eclipse/aether", "maven-resolver aether"),
    ("org/mozilla/javascript", "rhino js"),
    ("org/stringtemplate/v4", "ST4"),
    ("org/w3c/dom", "xml-apis"),
    ("org/xmlpull", "xmlpull xpp3 kxml"),
];

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|it| it == word)
}

pub(super) fn is_domain(word: &str) -> bool {
    has(DOMAINS, word)
}

pub(super) fn is_umbrella(word: &str) -> bool {
    has(UMBRELLAS, word)
}

pub(super) fn is_filler(word: &str) -> bool {
    has(FILLERS, word)
}

/// The name that a package had before it was relocated, or else its own.
pub(super) fn unrelocated(package: &str) -> &str {
    let starts = package.match_indices('/').map(|(slash, _)| slash + 1);
    let is_original = |&start: &usize| {
        let before = package[..start - 1].rsplit('/').next().unwrap_or_default();
        has(RELOCATIONS, before)
            || ["org/", "com/", "javax/"].iter().any(|it| package[start..].starts_with(it))
    };
    starts.rev().find(is_original).map_or(package, |start| &package[start..])
}
