//! What each fault code means. `explain`, SARIF's rules and `docs/codes.md` all come from here.

mod causes;
mod certificates;
mod format;
mod frames;
mod instructions;
mod launcher;
mod linking;
mod loading;
mod modules;
#[cfg(test)]
mod reference;
mod undecided;
mod values;

use classproof_core::fault::FaultCode;

/// The text is Markdown with nothing but code spans, so that it reads well in a terminal too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CodeEntry {
    pub(crate) summary: &'static str,
    pub(crate) rule: &'static str,
    /// The sections of the JVM specification. A limit of classproof's own has none.
    pub(crate) sections: &'static [&'static str],
    /// Each is a cause, and then what to do about it.
    pub(crate) causes: &'static [&'static str],
}

/// What the JVM throws for a code, in words.
pub(crate) fn exception(code: FaultCode) -> &'static str {
    match code {
        FaultCode::BrokenSupertype | FaultCode::UnloadableClass => "that of the other class",
        FaultCode::SplitPackage => "ResolutionException or LayerInstantiationException",
        FaultCode::ContradictoryAssumptions => "VerifyError, or an error of linking",
        FaultCode::InvalidEntryPoint | FaultCode::RefusedJar => {
            "none, the launcher prints an error"
        }
        _ => code.usual_error().map_or("none, the verdict is undecided", |error| error.name()),
    }
}

pub(crate) fn entry(code: FaultCode) -> CodeEntry {
    use FaultCode as C;
    match code {
        C::BadMagic => format::BAD_MAGIC,
        C::TruncatedClass => format::TRUNCATED_CLASS,
        C::TrailingBytes => format::TRAILING_BYTES,
        C::ConstantTag => format::CONSTANT_TAG,
        C::ConstantReference => format::CONSTANT_REFERENCE,
        C::MalformedUtf8 => format::MALFORMED_UTF8,
        C::IllegalName => format::ILLEGAL_NAME,
        C::IllegalDescriptor => format::ILLEGAL_DESCRIPTOR,
        C::IllegalModifiers => format::ILLEGAL_MODIFIERS,
        C::IllegalSupertype => format::ILLEGAL_SUPERTYPE,
        C::DuplicateMember => format::DUPLICATE_MEMBER,
        C::MethodBody => format::METHOD_BODY,
        C::AttributeLength => format::ATTRIBUTE_LENGTH,
        C::DuplicateAttribute => format::DUPLICATE_ATTRIBUTE,
        C::AttributeContent => format::ATTRIBUTE_CONTENT,
        C::HandlerRange => format::HANDLER_RANGE,
        C::DebugTable => format::DEBUG_TABLE,
        C::MalformedFrame => format::MALFORMED_FRAME,
        C::UnsupportedVersion => loading::UNSUPPORTED_VERSION,
        C::ModuleAsClass => loading::MODULE_AS_CLASS,
        C::WrongName => loading::WRONG_NAME,
        C::MissingClass => loading::MISSING_CLASS,
        C::ProhibitedPackage => loading::PROHIBITED_PACKAGE,
        C::CircularInheritance => loading::CIRCULAR_INHERITANCE,
        C::SupertypeKind => loading::SUPERTYPE_KIND,
        C::FinalSuperclass => loading::FINAL_SUPERCLASS,
        C::SealedSupertype => loading::SEALED_SUPERTYPE,
        C::FinalMethodOverridden => loading::FINAL_METHOD_OVERRIDDEN,
        C::InaccessibleSupertype => loading::INACCESSIBLE_SUPERTYPE,
        C::BrokenSupertype => loading::BROKEN_SUPERTYPE,
        C::UnloadableClass => loading::UNLOADABLE_CLASS,
        C::IllegalInstruction => instructions::ILLEGAL_INSTRUCTION,
        C::IllegalOperand => instructions::ILLEGAL_OPERAND,
        C::ConstantKind => instructions::CONSTANT_KIND,
        C::BranchTarget => instructions::BRANCH_TARGET,
        C::FallsOffEnd => instructions::FALLS_OFF_END,
        C::IllegalCall => instructions::ILLEGAL_CALL,
        C::IllegalSubroutine => instructions::ILLEGAL_SUBROUTINE,
        C::StackUnderflow => values::STACK_UNDERFLOW,
        C::StackOverflow => values::STACK_OVERFLOW,
        C::OperandType => values::OPERAND_TYPE,
        C::SplitValue => values::SPLIT_VALUE,
        C::LocalIndex => values::LOCAL_INDEX,
        C::LocalType => values::LOCAL_TYPE,
        C::ReturnType => values::RETURN_TYPE,
        C::CatchType => values::CATCH_TYPE,
        C::WrongConstructor => values::WRONG_CONSTRUCTOR,
        C::MissingSuperCall => values::MISSING_SUPER_CALL,
        C::ProtectedAccess => values::PROTECTED_ACCESS,
        C::MissingFrame => frames::MISSING_FRAME,
        C::FrameOffset => frames::FRAME_OFFSET,
        C::FrameMismatch => frames::FRAME_MISMATCH,
        C::StackMerge => frames::STACK_MERGE,
        C::FalseAssumption => linking::FALSE_ASSUMPTION,
        C::MissingField => linking::MISSING_FIELD,
        C::MissingMethod => linking::MISSING_METHOD,
        C::StaticMismatch => linking::STATIC_MISMATCH,
        C::OwnerKind => linking::OWNER_KIND,
        C::UnimplementedInterface => linking::UNIMPLEMENTED_INTERFACE,
        C::ConflictingDefaults => linking::CONFLICTING_DEFAULTS,
        C::ContradictoryAssumptions => linking::CONTRADICTORY_ASSUMPTIONS,
        C::InaccessibleClass => linking::INACCESSIBLE_CLASS,
        C::InaccessibleMember => linking::INACCESSIBLE_MEMBER,
        C::FinalFieldWrite => linking::FINAL_FIELD_WRITE,
        C::AbstractInstantiation => linking::ABSTRACT_INSTANTIATION,
        C::UnimplementedMethod => linking::UNIMPLEMENTED_METHOD,
        C::LoaderConstraint => linking::LOADER_CONSTRAINT,
        C::MissingModule => modules::MISSING_MODULE,
        C::InvalidModule => modules::INVALID_MODULE,
        C::DuplicateModule => modules::DUPLICATE_MODULE,
        C::IncompatibleModule => modules::INCOMPATIBLE_MODULE,
        C::ModuleCycle => modules::MODULE_CYCLE,
        C::SplitPackage => modules::SPLIT_PACKAGE,
        C::InvisibleService => modules::INVISIBLE_SERVICE,
        C::InvalidProvider => modules::INVALID_PROVIDER,
        C::UndeclaredService => modules::UNDECLARED_SERVICE,
        C::MissingEntryPoint => launcher::MISSING_ENTRY_POINT,
        C::InvalidEntryPoint => launcher::INVALID_ENTRY_POINT,
        C::RefusedJar => launcher::REFUSED_JAR,
        C::StaleSignature => launcher::STALE_SIGNATURE,
        C::DigestMismatch => launcher::DIGEST_MISMATCH,
        C::SignerMismatch => launcher::SIGNER_MISMATCH,
        C::SealedPackage => launcher::SEALED_PACKAGE,
        C::CertificateMismatch => certificates::CERTIFICATE_MISMATCH,
        C::UndeclaredException => certificates::UNDECLARED_EXCEPTION,
        C::MalformedCertificate => certificates::MALFORMED_CERTIFICATE,
        C::HasSubroutines => certificates::HAS_SUBROUTINES,
        C::OutsideProfile => certificates::OUTSIDE_PROFILE,
        C::UnknownJoin => undecided::UNKNOWN_JOIN,
        C::TooLarge => undecided::TOO_LARGE,
        C::CannotRaise => undecided::CANNOT_RAISE,
        C::UnknownVersion => undecided::UNKNOWN_VERSION,
        C::LimitExceeded => undecided::LIMIT_EXCEEDED,
        C::UnreadableClass => undecided::UNREADABLE_CLASS,
    }
}
