//! The calls such as `Class.forName` that are given the name of a class that is not there.

use classproof_core::classfile::{Location, Member};
use classproof_core::fault::JvmError;
use classproof_core::outline::Operand;
use classproof_link::NameAndType;
use foldhash::HashSet;

use super::body::Body;
use super::constants::{Constants, Role};
use super::guards::Guards;
use super::reflection::{self, Lookup};

/// The bytes of an `ldc`, and of a store and a load of its value.
const LONGEST_GAP: u32 = 7;
/// A method with no more occurrences than this does little else than pass on its parameter.
const LONGEST_HELPER: usize = 8;

/// No handler in its own method recovers from the failure.
#[derive(Debug)]
pub(crate) struct FailingLookup {
    pub(crate) name: Vec<u8>,
    /// It is `None` if an annotation has the name.
    pub(crate) location: Option<Location>,
    /// Whether the loader is surely that of the class. Another may find the name.
    pub(crate) is_of_own_loader: bool,
}

/// Reads the methods of one class.
#[derive(Default)]
pub(super) struct LookupReader {
    pub(super) failing: Vec<FailingLookup>,
    /// The methods that pass their parameter to `Class.forName`.
    helpers: HashSet<NameAndType>,
    /// The calls that fail if their method is one of those.
    by_helper: Vec<(NameAndType, FailingLookup)>,
}

impl LookupReader {
    pub(super) fn read(
        &mut self,
        method: Member<'_>,
        body: &Body<'_>,
        constants: &Constants<'_, '_>,
    ) {
        let is_unguarded =
            |it: usize| !body.guards_at(it).has(Guards::catching(JvmError::ClassNotFound));
        if body.role(0) == Role::Lookup(Lookup::OwnClass)
            && is_unguarded(0)
            && body.resolved.len() <= LONGEST_HELPER
            && method.descriptor().starts_with(b"(Ljava/lang/String;)")
        {
            self.helpers.insert(NameAndType::of(method));
        }
        for string in (0..body.resolved.len()).filter(|&it| body.role(it) == Role::AbsentName) {
            let call = body.class_lookup_after(string).unwrap_or(string + 1);
            // A class that is there, and does not load, has a fault of its own.
            let name = body
                .string(string)
                .and_then(reflection::class_name)
                .filter(|it| constants.is_absent(it));
            let Some(name) = name.filter(|_| call < body.resolved.len() && is_unguarded(call))
            else {
                continue;
            };
            let pc = body.occurrence(call).pc;
            let is_next = call == string + 1 && pc - body.occurrence(string).pc <= LONGEST_GAP;
            let location = Some(Location { method: method.number(), pc });
            let lookup = FailingLookup { name, location, is_of_own_loader: true };
            match (body.role(call), constants.callee(&body.resolved[call])) {
                (Role::Lookup(Lookup::OwnClass), _) if is_next => self.failing.push(lookup),
                (Role::Lookup(Lookup::Class), _)
                    if (string + 1..call).all(|it| gets_loader(body.operand(it))) =>
                {
                    self.failing.push(FailingLookup { is_of_own_loader: false, ..lookup });
                }
                (_, Some((class, key))) if is_next && class == constants.class => {
                    self.by_helper.push((key, lookup));
                }
                _ => {}
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<FailingLookup> {
        self.failing.extend(
            self.by_helper.into_iter().filter(|it| self.helpers.contains(&it.0)).map(|it| it.1),
        );
        self.failing
    }
}

fn gets_loader(operand: Option<Operand<'_>>) -> bool {
    match operand {
        Some(Operand::ClassLiteral(_)) => true,
        Some(Operand::Reference(call)) => {
            call.name.ends_with(b"ClassLoader")
                || matches!(call.name, b"currentThread" | b"getClass")
        }
        _ => false,
    }
}
