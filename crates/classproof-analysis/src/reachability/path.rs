//! A route in words, one line for each method on it, as a stack trace would have them.

use classproof_core::classfile::{ClassFile, Location, Sites};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup, MemberName};
use classproof_core::mutf8::Text;
use classproof_link::{Loader, NameAndType};
use foldhash::HashMap;

use super::node::{Node, Step};
use super::routes::Route;
use super::{Conventions, Reachability};

/// Of a longer path, the middle is left out.
const MOST_LINES: usize = 64;

pub(crate) struct PathWriter<'p, 'l> {
    reachability: &'p Reachability,
    conventions: &'p Conventions<'p>,
    loader: Loader<'l>,
    files: HashMap<ClassId, Option<ClassFile>>,
}

impl<'p, 'l> PathWriter<'p, 'l> {
    pub(crate) fn new(
        reachability: &'p Reachability,
        conventions: &'p Conventions<'p>,
        loader: Loader<'l>,
    ) -> Self {
        Self { reachability, conventions, loader, files: HashMap::default() }
    }

    /// The lines from the entry point on. If the route ends in a method, `last_pc` is the offset there.
    pub(crate) fn write(&mut self, route: Route<'_>, last_pc: Option<u32>) -> Vec<Markup> {
        let mut stops = Vec::new();
        let mut pc = last_pc;
        for (node, pc_before, step) in route.backwards() {
            stops.push((node, pc, step));
            pc = Some(pc_before);
        }
        stops.reverse();
        // A virtual call is a line of the method that makes it, and linking one of whatever causes it.
        stops.retain(|(node, ..)| {
            !matches!(
                node,
                Node::Start
                    | Node::Call(..)
                    | Node::MethodName(_)
                    | Node::ServiceLoader(_)
                    | Node::Loaded(_)
            )
        });
        let mut lines = Vec::new();
        for (at, &(node, pc, step)) in stops.iter().enumerate() {
            let next = stops.get(at + 1).map(|&(node, _, step)| (node, step));
            if at == MOST_LINES / 2 && stops.len() > MOST_LINES {
                lines.push("…".into());
            } else if at < MOST_LINES / 2 || at + MOST_LINES / 2 >= stops.len() {
                lines.extend(self.line(node, pc, step, next));
            }
        }
        lines
    }

    fn line(
        &mut self,
        node: Node,
        pc: Option<u32>,
        step: Step,
        next: Option<(Node, Step)>,
    ) -> Option<Markup> {
        let name = |class: ClassId| Class(self.conventions.catalog.name(class));
        Some(match node {
            // It never gets to run if its class is what fails.
            Node::Method(class, _) if next.is_some_and(|it| it.0 == Node::Linked(class)) => {
                self.method(node, None)?
            }
            Node::Method(..) => self.method(node, pc)?,
            Node::Instance(class) if next.is_some_and(|it| it.1 == Step::Callback) => {
                markup!(
                    "an instance of {}, which the platform or a container may call",
                    name(class)
                )
            }
            Node::Reflected(class)
                if matches!(step, Step::Name | Step::Literal | Step::Mentioned) =>
            {
                markup!("{}, which is named there, so that reflection may make one", name(class))
            }
            Node::Reflected(class) => markup!("{}, by reflection", name(class)),
            Node::Service(class) => markup!("the providers of {}", name(class)),
            Node::Scan(class) => markup!("the components that {} asks for", name(class)),
            Node::Descriptor(file) => markup!("{}", self.conventions.descriptors.location(file)),
            Node::Linked(class) if next.is_none() => markup!("linking {}", name(class)),
            Node::Unselectable(class, _) => markup!("a call on an instance of {}", name(class)),
            _ => return None,
        })
    }

    fn method(&mut self, node: Node, pc: Option<u32>) -> Option<Markup> {
        let Node::Method(class, key): Node = node else { return None };
        let number = self.number_of(class, key)?;
        let file =
            self.files.entry(class).or_insert_with(|| self.loader.parse(class).ok()).as_ref()?;
        let method = file.methods().nth(number.into())?;
        let (owner, name, descriptor) = (file.name(), method.name(), method.descriptor());
        let line = pc.and_then(|pc| Sites::new(file).at(Location { method: number, pc }).line);
        let place =
            file.source_file().zip(line).map(|(file, line)| format!(" ({}:{line})", Text(file)));
        let place = place.unwrap_or_default();
        Some(markup!("{}.{}{place}", Class(owner), MemberName { owner, name, descriptor }))
    }

    fn number_of(&self, class: ClassId, key: NameAndType) -> Option<u16> {
        self.reachability.graph.summaries.get(&class)?.number_of(key)
    }
}
