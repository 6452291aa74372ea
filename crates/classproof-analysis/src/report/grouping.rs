//! Gathering the faults that have one cause.

use classproof_core::assessment::Severity;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::markup::Markup;
use foldhash::{HashMap, HashSet};

use crate::analysis::ClassVerdict;

#[derive(Debug)]
pub(super) struct Group<'a> {
    /// The first class to fail, with its fault.
    pub(super) class: ClassVerdict<'a>,
    pub(super) fault: &'a Fault,
    /// How many more methods of that class fail for the same cause.
    pub(super) other_methods: usize,
    pub(super) other_classes: Vec<ClassVerdict<'a>>,
}

/// The groups are in the order of the inputs. Without `gather`, each fault is a group of its own.
pub(super) fn group<'a>(
    faults: impl Iterator<Item = (ClassVerdict<'a>, &'a Fault)>,
    gather: bool,
) -> Vec<Group<'a>> {
    group_by(faults, |fault| cause(fault).filter(|_| gather))
}

/// Like [`group`], but all that one absent library would mend is one cause.
pub(super) fn group_by_library<'a>(
    faults: impl Iterator<Item = (ClassVerdict<'a>, &'a Fault)>,
    gather: bool,
) -> Vec<Group<'a>> {
    let library =
        |fault: &'a Fault| fault.assessment.as_ref()?.library.as_deref().map(SharedCause::Class);
    group_by(faults, |fault| library(fault).or_else(|| cause(fault)).filter(|_| gather))
}

fn group_by<'a>(
    faults: impl Iterator<Item = (ClassVerdict<'a>, &'a Fault)>,
    cause: impl Fn(&'a Fault) -> Option<SharedCause<'a>>,
) -> Vec<Group<'a>> {
    let mut listed = HashSet::default();
    let mut groups: Vec<Group<'_>> = Vec::new();
    let mut by_cause: HashMap<(usize, Severity, SharedCause<'_>), usize> = HashMap::default();
    for (class, fault) in faults {
        // Those that share a cause are listed as classes, which modules are not.
        let cause = cause(fault)
            .filter(|_| class.is_class())
            .map(|cause| (fault.code as usize, fault.severity(), cause));
        let number =
            cause.map_or(groups.len(), |cause| *by_cause.entry(cause).or_insert(groups.len()));
        match groups.get_mut(number) {
            None => {
                groups.push(Group { class, fault, other_methods: 0, other_classes: Vec::new() });
            }
            Some(group) if group.class.id() == class.id() => group.other_methods += 1,
            Some(group) => {
                group.other_classes.extend(listed.insert((number, class.id())).then_some(class));
            }
        }
    }
    groups
}

/// What two faults of one code share if one fix would mend both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum SharedCause<'a> {
    Class(&'a str),
    Message(&'a Markup),
}

fn cause(fault: &Fault) -> Option<SharedCause<'_>> {
    let message = SharedCause::Message(&fault.message);
    if let Some(target) = &fault.target {
        // A supertype mostly gains several methods at once.
        let lacks_body = fault.code == FaultCode::UnimplementedMethod && fault.site.is_none();
        let is_of_class = lacks_body || fault.code == FaultCode::MissingClass;
        return Some(if is_of_class { SharedCause::Class(&target.class) } else { message });
    }
    // A slip in the code is the method's own, unless it sets a library's class against another.
    let classes = || fault.message.classes();
    let is_about_library = classes().count() > 1 && classes().any(|it| !it.starts_with("java/"));
    (fault.site.is_none() || is_about_library).then_some(message)
}
