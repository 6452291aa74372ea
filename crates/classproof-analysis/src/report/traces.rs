//! The traces of a class's failing methods, made once for all of its diagnostics.

use std::borrow::Cow;

use classproof_core::classfile::Member;
use classproof_core::fault::Fault;
use classproof_core::inspect::Listing;
use classproof_core::mutf8::Text;
use foldhash::{HashMap, HashSet};

use super::Diagnostic;
use crate::analysis::{ClassVerdict, MethodTrace};

/// A bound on memory. Once a hostile class has used it up, its diagnostics have no excerpts.
const MOST_SLOTS: u64 = 1 << 26;

/// The name and the descriptor of a method.
type MethodKey = (String, String);

pub(super) struct MethodTraces<'a> {
    class: ClassVerdict<'a>,
    name: Option<Cow<'a, str>>,
    methods: HashMap<MethodKey, MethodTrace>,
}

impl<'a> MethodTraces<'a> {
    /// Traces the methods that have these faults.
    pub(super) fn of(class: ClassVerdict<'a>, faults: impl IntoIterator<Item = &'a Fault>) -> Self {
        let failing: HashSet<MethodKey> = faults.into_iter().filter_map(failing_method).collect();
        let mut slots = 0;
        let wanted = |method: Member<'_>| {
            let key = (Text(method.name()).into(), Text(method.descriptor()).into());
            let is_wanted = slots < MOST_SLOTS && failing.contains(&key);
            slots += if is_wanted { Listing::most_slots(method) } else { 0 };
            is_wanted
        };
        let inspected = (!failing.is_empty()).then(|| class.inspect(wanted).ok());
        let methods = inspected.flatten().into_iter().flat_map(|class| class.methods);
        let keyed =
            |it: MethodTrace| ((it.listing.name.clone(), it.listing.descriptor.clone()), it);
        Self { class, name: class.name(), methods: methods.map(keyed).collect() }
    }

    pub(super) fn diagnostic<'s>(&'s self, fault: &'s Fault) -> Diagnostic<'s> {
        let method = failing_method(fault).and_then(|key| self.methods.get(&key));
        let (class, source_file) = (self.name.as_deref(), self.class.source_file());
        Diagnostic { class, source_file, fault, method }
    }
}

/// A method that is only undecided would run into the same limit again.
fn failing_method(fault: &Fault) -> Option<MethodKey> {
    let site = fault.site.as_ref().filter(|_| fault.jvm_error.is_some())?;
    Some((site.method.clone(), site.descriptor.clone()))
}
