//! Assumptions and errors as the file spells them.

use classproof_core::assumption::Assumption;
use classproof_core::fault::{Fault, FaultCode, JvmError, Site};
use classproof_core::markup::ToMarkup;
use classproof_core::mutf8::Text;
use classproof_core::reference::{Reference, Use};
use classproof_link::LocatedAssumption;
use serde::{Deserialize, Serialize};

const USES: [(Use, &str); 10] = [
    (Use::Class, "class"),
    (Use::New, "new"),
    (Use::GetField, "getfield"),
    (Use::GetStatic, "getstatic"),
    (Use::PutField, "putfield"),
    (Use::PutStatic, "putstatic"),
    (Use::InvokeVirtual, "invokevirtual"),
    (Use::InvokeStatic, "invokestatic"),
    (Use::InvokeSpecial, "invokespecial"),
    (Use::InvokeInterface, "invokeinterface"),
];

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct AssumptionEntry {
    kind: String,
    #[serde(rename = "use", skip_serializing_if = "Option::is_none")]
    usage: Option<String>,
    class: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member_descriptor: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    receiver: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    writes: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    interface: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    handle: bool,
    place: Option<SiteEntry>,
}

impl AssumptionEntry {
    pub(super) fn new(LocatedAssumption { assumption, site }: &LocatedAssumption) -> Self {
        let [class, target] = assumption.classes().map(|name| name.map(String::from));
        let [member, member_descriptor] = [0, 1].map(|at| Some(assumption.member()?[at].into()));
        let (kind, class) = (assumption.kind().into(), class.unwrap_or_default());
        let place = site.clone().map(SiteEntry::from);
        let common =
            Self { kind, class, target, member, member_descriptor, place, ..Self::default() };
        match *assumption {
            Assumption::ProtectedAccess { ref receiver, writes, .. } => {
                Self { receiver: Some(receiver.clone()), writes, ..common }
            }
            Assumption::Resolves(Reference { usage, of_interface, by_handle, .. }) => {
                let usage = USES.iter().find(|it| it.0 == usage).map(|it| it.1.into());
                Self { usage, interface: of_interface, handle: by_handle, ..common }
            }
            _ => common,
        }
    }

    pub(super) fn into_assumption(self) -> Result<LocatedAssumption, String> {
        let Self { kind, class, writes, .. } = self;
        let needed = |field: Option<String>, name: &str| {
            field.ok_or_else(|| format!("an assumption of kind {kind} has no \"{name}\""))
        };
        let target = needed(self.target, "target");
        let member = needed(self.member, "member");
        let descriptor = needed(self.member_descriptor, "member_descriptor");
        let assumption = match kind.as_str() {
            "extends" => Assumption::Extends { class, target: target? },
            "implements" => Assumption::Implements { class, target: target? },
            "present" => Assumption::Present { class },
            "assignable" => Assumption::Assignable { class, target: target? },
            "subclass" => Assumption::Subclass { class, target: target? },
            "protected-access" => Assumption::ProtectedAccess {
                class,
                target: target?,
                member: member?,
                member_descriptor: descriptor?,
                receiver: needed(self.receiver, "receiver")?,
                writes,
            },
            "resolves" => {
                let usage = needed(self.usage, "use")?;
                let known = USES.iter().find(|it| it.1 == usage);
                let &(usage, _) = known.ok_or_else(|| format!("{usage} is no use"))?;
                let (name, descriptor) =
                    if usage.is_of_member() { (member?, descriptor?) } else { Default::default() };
                let (of_interface, by_handle) = (self.interface, self.handle);
                Assumption::Resolves(Reference {
                    class,
                    name,
                    descriptor,
                    usage,
                    of_interface,
                    by_handle,
                })
            }
            _ => return Err(format!("{kind} is no kind of assumption")),
        };
        Ok(LocatedAssumption { assumption, site: self.place.map(Site::from) })
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct ErrorEntry {
    code: String,
    jvm_error: Option<String>,
    message: String,
    place: Option<SiteEntry>,
}

impl ErrorEntry {
    pub(super) fn new(fault: &Fault) -> Self {
        let (code, jvm_error) =
            (fault.code.name().into(), fault.jvm_error.map(|it| it.name().into()));
        let message = fault.message.plain();
        Self { code, jvm_error, message, place: fault.site.clone().map(SiteEntry::from) }
    }

    pub(super) fn into_fault(self) -> Result<Fault, String> {
        let code = FaultCode::ALL.iter().find(|code| code.name() == self.code);
        let code = code.ok_or_else(|| format!("{} is no code", self.code))?;
        let named = |name: String| {
            let known = JvmError::ALL.iter().find(|error| error.name() == name);
            known.copied().ok_or_else(|| format!("{name} is no error of the JVM"))
        };
        let fault = Fault::new(*code, Text(self.message.as_bytes()).to_markup());
        Ok(fault.thrown_as(self.jvm_error.map(named).transpose()?).at(self.place.map(Site::from)))
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct SiteEntry {
    method: String,
    descriptor: String,
    pc: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u16>,
}

impl From<Site> for SiteEntry {
    fn from(Site { method, descriptor, pc, line }: Site) -> Self {
        Self { method, descriptor, pc, line }
    }
}

impl From<SiteEntry> for Site {
    fn from(SiteEntry { method, descriptor, pc, line }: SiteEntry) -> Self {
        Self { method, descriptor, pc, line }
    }
}
