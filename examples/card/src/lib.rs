//! What a card does with a class that it has downloaded, before it runs any of it.
#![no_std]

use classproof_core::device::{Checker, Error, Known, KnownMember, Slot};

/// The classes in the card's read-only memory.
const CLASSES: &[Known<'_>] = &[
    Known::class(b"java/lang/Object", None).with_members(&[
        KnownMember::new(b"clone", b"()Ljava/lang/Object;", true),
        KnownMember::new(b"finalize", b"()V", true),
    ]),
    Known::class(b"java/lang/Throwable", Some(0)),
    Known::class(b"java/lang/Exception", Some(1)),
    Known::class(b"java/lang/RuntimeException", Some(2)),
];

/// The class comes from `classproof certify --embed`.
#[unsafe(no_mangle)]
pub fn admit(class: &[u8]) -> Result<(), Error> {
    let mut scratch = [Slot::EMPTY; 64];
    Checker::<128, 1024>::new().check(class, CLASSES, &mut scratch).map(drop)
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
