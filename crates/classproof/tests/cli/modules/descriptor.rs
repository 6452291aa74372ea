//! Writing `module-info.class`, also where `javac` would refuse to.

const CLASS: u8 = 7;
const MODULE: u8 = 19;
const PACKAGE: u8 = 20;

/// The descriptor for a module's name and its directives, with `; ` between them:
///
/// ```text
/// [open] NAME; requires [transitive] [static] MODULE; exports PACKAGE TARGET...; opens PACKAGE
/// TARGET...; uses SERVICE; provides SERVICE PROVIDER...; packages PACKAGE...; version MAJOR
/// ```
pub(super) fn descriptor(declaration: &str) -> Vec<u8> {
    let mut clauses: Vec<Vec<&str>> =
        declaration.split("; ").map(|it| it.split(' ').collect()).collect();
    if !clauses.iter().any(|it| it[0] == "requires" && it.contains(&"java.base")) {
        clauses.push(vec!["requires", "java.base"]);
    }
    let all = |keyword| clauses[1..].iter().filter(move |it| it[0] == keyword).map(|it| &it[1..]);
    let flag = |words: &[&str], word: &str, flag: u16| if words.contains(&word) { flag } else { 0 };
    let mut pool = Constants::default();

    let header = &clauses[0];
    let mut module =
        vec![pool.named(MODULE, header.last().unwrap()), flag(header, "open", 0x20), 0];
    module.extend(table(all("requires").map(|words| {
        let flags = flag(words, "transitive", 0x20) | flag(words, "static", 0x40);
        vec![pool.named(MODULE, words.last().unwrap()), flags, 0]
    })));
    for keyword in ["exports", "opens"] {
        module.extend(table(all(keyword).map(|words| {
            [vec![pool.named(PACKAGE, words[0]), 0], pool.list(MODULE, &words[1..])].concat()
        })));
    }
    module.extend(table(all("uses").map(|words| vec![pool.named(CLASS, words[0])])));
    module.extend(table(
        all("provides").map(|words| {
            [vec![pool.named(CLASS, words[0])], pool.list(CLASS, &words[1..])].concat()
        }),
    ));

    let mut attributes = vec![("Module", module)];
    attributes.extend(all("packages").map(|words| ("ModulePackages", pool.list(PACKAGE, words))));
    let mut body = vec![0x8000, pool.named(CLASS, "module-info"), 0, 0, 0, 0];
    body.extend(table(attributes.into_iter().map(|(name, content)| {
        [vec![pool.text(name), 0, 2 * content.len() as u16], content].concat()
    })));
    let major = all("version").next().map_or(53, |words| words[0].parse().unwrap());
    [bytes(&[0xCAFE, 0xBABE, 0, major, pool.0.len() as u16 + 1]), pool.0.concat(), bytes(&body)]
        .concat()
}

#[derive(Default)]
struct Constants(Vec<Vec<u8>>);

impl Constants {
    fn add(&mut self, tag: u8, first: u16, rest: &str) -> u16 {
        self.0.push([&[tag][..], &first.to_be_bytes(), rest.as_bytes()].concat());
        self.0.len() as u16
    }

    fn text(&mut self, text: &str) -> u16 {
        self.add(1, text.len() as u16, text)
    }

    fn named(&mut self, tag: u8, name: &str) -> u16 {
        let name = self.text(name);
        self.add(tag, name, "")
    }

    fn list(&mut self, tag: u8, names: &[&str]) -> Vec<u16> {
        table(names.iter().map(|name| vec![self.named(tag, name)]))
    }
}

fn table(rows: impl Iterator<Item = Vec<u16>>) -> Vec<u16> {
    let rows: Vec<_> = rows.collect();
    [vec![rows.len() as u16], rows.concat()].concat()
}

fn bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}
