//! Every limit that is classproof's own. Past one, the verdict is `undecided`.

/// The newest class file version whose rules are known (Java 27).
pub const NEWEST_MAJOR_VERSION: u16 = 71;

/// The size of one class file, inflated.
pub const CLASS_BYTES: u64 = 64 << 20;

/// Distinct class names that the code of one class may mention.
pub const NAMES_PER_CLASS: usize = 1 << 20;

/// Steps that one method may take. A step is about the work of checking or joining one slot.
pub const STEPS_PER_METHOD: u64 = 1 << 29;

/// Steps that all the methods of one class may take together.
pub const STEPS_PER_CLASS: u64 = 1 << 31;

/// Slots in all the frames that one method keeps at once.
pub const SLOTS_PER_METHOD: u64 = 1 << 26;

/// The text of the assumptions of one class. Past as much of faults, no more are listed.
pub const FINDINGS_BYTES: usize = 4 << 20;

/// The same, where they are kept with each method that needs them.
pub const NEEDS_BYTES: usize = 64 << 20;

/// References that linking may look at in one class. Each method counts its own.
pub const REFERENCES_PER_CLASS: usize = 1 << 22;

/// The methods without a body that are listed for one class.
pub const GAPS_PER_CLASS: usize = 1 << 12;

/// How often linking one class may look into another for a member or a supertype.
pub const LOOKUPS_PER_CLASS: u64 = 1 << 26;

/// The size of an assumption file, a baseline or a certificate.
pub const STORED_FILE_BYTES: u64 = 1 << 30;

/// Fingerprints of names can be made to collide. This many collisions may occur in one class.
pub const COLLISIONS_PER_CLASS: u64 = 1 << 28;

/// How deep archives may lie in archives.
pub const ARCHIVE_DEPTH: usize = 8;

/// The compressed archives that are nested in one input, inflated, in total. They stay in memory.
pub const NESTED_ARCHIVE_BYTES: u64 = 1 << 30;

/// The classes of one input, inflated, in total.
pub const INPUT_BYTES: u64 = 8 << 30;

/// The paths and manifests of one input, in total.
pub const LISTING_BYTES: u64 = 256 << 20;

/// The entries of one input, in total.
pub const INPUT_ENTRIES: u64 = 1 << 21;

/// The size of a manifest, inflated.
pub const MANIFEST_BYTES: u64 = 16 << 20;

/// The index of a JDK's `lib/modules`.
pub const IMAGE_INDEX_BYTES: u64 = 64 << 20;

/// The modules in it, and the size of the descriptor of each.
pub const IMAGE_MODULES: u64 = 1 << 12;
pub const MODULE_INFO_BYTES: u64 = 256 << 10;
