//! Every limit that is classproof's own. Past one, the verdict is `undecided`.

/// The newest class file version whose rules are known (Java 28).
pub const NEWEST_MAJOR_VERSION: u16 = 72;

/// The newest version whose preview features are known too.
pub const NEWEST_PREVIEW_VERSION: u16 = 71;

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

/// The bytes that the assumptions of one class may take. Its faults are listed up to the same size.
pub const FINDINGS_BYTES: usize = 4 << 20;

/// The bytes that the assumptions of one class may take when each method lists its own.
pub const LOCATED_ASSUMPTION_BYTES: usize = 64 << 20;

/// References that linking may look at in one class. Each method counts its own.
pub const REFERENCES_PER_CLASS: usize = 1 << 22;

/// How many unimplemented methods are listed for one class.
pub const SELECTION_ERRORS_PER_CLASS: usize = 1 << 12;

/// How often linking one class may look into another for a member or a supertype.
pub const LOOKUPS_PER_CLASS: u64 = 1 << 26;

/// The size of an assumption file, a baseline or a certificate.
pub const STORED_FILE_BYTES: u64 = 1 << 30;

/// How many hash collisions the names of one class may cause. Names can be chosen to collide.
pub const COLLISIONS_PER_CLASS: u64 = 1 << 28;

/// How deep archives may lie in archives.
pub const ARCHIVE_DEPTH: usize = 8;

/// The total inflated size of the compressed archives nested in one input. They stay in memory.
pub const NESTED_ARCHIVE_BYTES: u64 = 1 << 30;

/// The total inflated size of the classes of one input.
pub const INPUT_BYTES: u64 = 8 << 30;

/// The total size of the paths and manifests of one input.
pub const LISTING_BYTES: u64 = 256 << 20;

/// The number of entries in one input.
pub const INPUT_ENTRIES: u64 = 1 << 21;

/// The total size of the shadowed classes that a report compares with those that shadow them.
pub const COMPARED_BYTES: u64 = 2 << 30;

/// The size of a manifest, inflated.
pub const MANIFEST_BYTES: u64 = 16 << 20;

/// The size of the index of a JDK's `lib/modules`.
pub const IMAGE_INDEX_BYTES: u64 = 64 << 20;

/// The number of wars and ears among all inputs, each of which has a class loader.
pub const LOADERS: u64 = 1 << 10;

/// The number of modules in a JDK's `lib/modules`.
pub const IMAGE_MODULES: u64 = 1 << 12;
/// The size of the descriptor of each module in a JDK's `lib/modules`.
pub const MODULE_INFO_BYTES: u64 = 256 << 10;
