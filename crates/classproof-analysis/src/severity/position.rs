//! Where in the call graph a fault lies, and what its own method says about it.

use classproof_core::assessment::Mitigation;
use classproof_core::classfile::{ClassFile, Flags, Member};
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::unescape;
use classproof_link::{Loader, NameAndType};
use foldhash::HashMap;

use super::subject::{Occasion, Subject};
use crate::reachability::{LeastGuarded, Node, ProbedCode, SiteFinder};

#[derive(Clone, Copy, Debug)]
pub(super) struct GraphPosition {
    /// What has to happen for the JVM to meet the fault.
    pub(super) node: Node,
    /// The instruction, if the node is a method, and its distance from the start of that.
    pub(super) pc: Option<u32>,
    pub(super) distance: u32,
    pub(super) mitigation: Option<Mitigation>,
}

impl GraphPosition {
    fn at(node: Node) -> Self {
        Self { node, pc: None, distance: 0, mitigation: None }
    }
}

/// The positions of some faults, which are all of one class or else of files.
pub(super) fn positions(
    subjects: &[Subject<'_>],
    mut loader: Loader<'_>,
    probed: &ProbedCode,
) -> Vec<GraphPosition> {
    let running = subjects.iter().find(|it| matches!(it.occasion, Occasion::Running(_)));
    let code = running
        .and_then(|it| it.class())
        .and_then(|class| Some((class, loader.parse(class).ok()?)));
    let mut code = code.as_ref().map(|(class, file)| ClassCode::new(*class, file, probed));
    let position = |subject: &Subject<'_>| {
        let mut position = match (subject.occasion, &mut code) {
            (Occasion::Reading(node), _) => GraphPosition::at(node),
            (Occasion::Running(_), Some(code)) => code.position(subject),
            (Occasion::Linking(class) | Occasion::Running(class), _) => {
                GraphPosition::at(Node::Linked(class))
            }
        };
        if subject.class().is_some_and(|it| probed.classes.contains(&it)) {
            position.mitigation = Some(Mitigation::Probed);
        }
        position
    };
    subjects.iter().map(position).collect()
}

struct ClassCode<'a> {
    class: ClassId,
    file: &'a ClassFile,
    methods: HashMap<[String; 2], Member<'a>>,
    sites: SiteFinder<'a>,
}

impl<'a> ClassCode<'a> {
    fn new(class: ClassId, file: &'a ClassFile, probed: &'a ProbedCode) -> Self {
        let methods = file.methods().map(|method| (method.identity(), method)).collect();
        Self { class, file, methods, sites: SiteFinder::new(class, file, probed) }
    }

    fn position(&mut self, subject: &Subject<'_>) -> GraphPosition {
        let fault = &*subject.fault;
        let site = fault.site.as_ref().map(|site| [site.method.clone(), site.descriptor.clone()]);
        let Some(&method) = site.and_then(|site| self.methods.get(&site)) else {
            return GraphPosition::at(self.without_site(fault));
        };
        let node = Node::Method(self.class, NameAndType::of(method));
        let found = self.sites.find(method, fault, subject.error());
        let LeastGuarded { mitigation, distance, .. } = found.unwrap_or_default();
        // javac writes such a bridge into an abstract class, and every subclass overrides it.
        let is_idle_bridge = fault.code == FaultCode::UnimplementedMethod
            && method.flags().has(Flags::BRIDGE)
            && self.file.flags().has(Flags::ABSTRACT);
        let mitigation = mitigation.or(is_idle_bridge.then_some(Mitigation::Unreached));
        GraphPosition { node, pc: found.map(|it| it.pc), distance, mitigation }
    }

    fn without_site(&self, fault: &Fault) -> Node {
        match (fault.code, fault.target.as_ref().and_then(|target| target.member.as_ref())) {
            (
                FaultCode::UnimplementedMethod | FaultCode::ConflictingDefaults,
                Some([name, descriptor]),
            ) => Node::Unselectable(
                self.class,
                NameAndType::new(&unescape(name), &unescape(descriptor)),
            ),
            (FaultCode::InaccessibleMember | FaultCode::InvalidProvider, _) => {
                Node::Instance(self.class)
            }
            _ => Node::Linked(self.class),
        }
    }
}
