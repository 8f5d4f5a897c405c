//! A panic as one more kind of mismatch.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::{Mismatch, Oracle};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<Option<Mismatch>> = const { Cell::new(None) };
}

/// Runs `work`. If it panics, nothing is printed, and the mismatch has the place and the message.
pub(crate) fn catching_panics<T>(work: impl FnOnce() -> T) -> Result<T, Mismatch> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier_hook = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CATCHING.get() {
                return earlier_hook(panic);
            }
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            let mismatch = Mismatch::new(Oracle::Panic, format!("pokekit panics at {place}"));
            CAUGHT.set(Some(mismatch.showing("message", panic.payload_as_str().unwrap_or_default())));
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    result.map_err(|_| CAUGHT.take().unwrap_or_else(|| Mismatch::new(Oracle::Panic, "pokekit panics")))
}
