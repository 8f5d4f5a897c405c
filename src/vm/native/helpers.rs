//! What machine code gets a pointer to, and the functions that it calls.
//!
//! # Why `unsafe`
//! Some helpers get values as their bare words. All other arguments are
//! references that [`super::code`] vouches for.
#![expect(unsafe_code, reason = "see above")]

use std::any::Any;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::layout::payload_of;
use crate::limit::MAX_STACK_HEIGHT;
use crate::runtime::{Array, Big, Dictionary, Storage, Text, Value, is_over_limit};
use crate::vm::compute::{self, Failure};
use crate::vm::ir::{Action, Condition, Escape, Op, Otherwise};
use crate::vm::machine::Machine;
use crate::vm::{recycler, texts, wide};

/// Drafts are built whatever the limit on memory says. With this length, each adds at most 2 MiB.
const DRAFT_LIMIT: usize = 1 << 16;

/// The most elements that a draft keeps in variables.
pub(super) const MAX_DRAFT_ITEMS: usize = 12;

/// The room in each vector of spares. Machine code never enlarges those.
const SPARES: usize = 64;

/// A helper, and the most arguments that any has.
pub(super) const RARE_CALL_WORDS: usize = 6;

pub(super) struct Context<'m, 'r> {
    pub(super) machine: Machine<'m, 'r>,
    /// The address of the window's base. Machine code stores it here before it calls or returns.
    pub(super) window: usize,
    /// The address of the lowest object of the operand stack.
    pub(super) lowest_window: usize,
    /// Up to here, all value registers exist and lie within the limit of the stack.
    pub(super) highest_window: usize,
    /// The steps that machine code may take. It stores those that it has left when it changes an array or returns.
    pub(super) fuel: i64,
    /// The machine's other steps, which are not for machine code to take.
    pub(super) kept_fuel: i64,
    /// The indices that a draft replaces, for [`copy_array`].
    pub(super) patched: [usize; MAX_DRAFT_ITEMS],
    /// A draft must be shorter than this. It is 0 while the memory is over its limit, or the run is asked to stop.
    pub(super) draft_limit: usize,
    /// Short arrays of integers that nothing holds, for machine code to build its drafts in.
    pub(super) spare_arrays: Vec<Array>,
    /// Wide integers that nothing holds, for machine code to overwrite.
    pub(super) spare_integers: Vec<Rc<Big>>,
    /// What [`divide_wide`] gave, the low half first.
    pub(super) quotient: [u64; 2],
    /// The helper that the trampoline calls, and its arguments.
    pub(super) rare_call: [u64; RARE_CALL_WORDS],
    /// What a helper gave.
    pub(super) result: i64,
    /// Why an operation failed that ends the run.
    pub(super) failure: Option<Failure>,
    /// It is resumed once the machine code has returned.
    pub(super) panic: Option<Box<dyn Any + Send>>,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Status {
    /// The operation has succeeded, or the condition holds.
    Yes,
    No,
    /// The operation has failed, and its escape leads to other code.
    Escape,
    /// Machine code must return, to the place of the operation.
    Leave,
}

impl<'m, 'r> Context<'m, 'r> {
    pub(super) fn new(machine: Machine<'m, 'r>) -> Self {
        Self {
            machine,
            window: 0,
            lowest_window: 0,
            highest_window: 0,
            fuel: 0,
            kept_fuel: 0,
            patched: [0; _],
            draft_limit: 0,
            spare_arrays: Vec::with_capacity(SPARES),
            spare_integers: Vec::with_capacity(SPARES),
            quotient: [0; _],
            rare_call: [0; _],
            result: 0,
            failure: None,
            panic: None,
        }
    }

    /// Takes the addresses from the machine's memory.
    pub(super) fn refresh(&mut self) {
        let memory = &mut self.machine.memory;
        let first = memory.values.as_mut_ptr().expose_provenance();
        let end = memory.values.len().min(memory.reach.below + MAX_STACK_HEIGHT);
        [self.window, self.lowest_window, self.highest_window] =
            [memory.base, memory.reach.below, end.saturating_sub(memory.reach.above)]
                .map(|position| first + position * size_of::<Value>());
        self.limit_drafts();
    }

    fn limit_drafts(&mut self) {
        self.draft_limit =
            if is_over_limit() || self.machine.runtime.poll().is_err() { 0 } else { DRAFT_LIMIT };
    }

    /// Tells the machine's memory where machine code has moved the window.
    pub(super) fn store_window(&mut self) {
        let memory = &mut self.machine.memory;
        memory.base = (self.window - memory.values.as_ptr().addr()) / size_of::<Value>();
    }

    /// Tells the machine how many steps machine code has taken.
    pub(super) fn store_fuel(&mut self) {
        self.machine.fuel = self.kept_fuel + self.fuel;
    }

    /// No panic may cross machine code, and a request to stop is left to the evaluator.
    #[inline]
    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Status) -> Status {
        if self.machine.runtime.poll().is_err() {
            return Status::Leave;
        }
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            self.panic = Some(panic);
            Status::Leave
        })
    }

    #[inline]
    fn on_machine(
        &mut self,
        op: &Op,
        work: impl FnOnce(&mut Machine<'m, 'r>) -> Result<(), Failure>,
    ) -> Status {
        self.guarded(|context| {
            context.store_window();
            let result = work(&mut context.machine);
            if op.moves_window() {
                context.refresh();
            }
            result.map_or_else(|failure| context.fail(op.escape.as_ref(), failure), |()| Status::Yes)
        })
    }

    fn give(&mut self, result: Option<i64>) -> Status {
        let Some(result) = result else { return Status::No };
        self.result = result;
        Status::Yes
    }

    /// Machine code takes over the array's count.
    fn give_array(&mut self, array: Array) -> Status {
        self.limit_drafts();
        let address = payload_of(&ManuallyDrop::new(Value::Array(array)));
        self.give(Some((address as u64).cast_signed()))
    }

    #[cold]
    fn fail(&mut self, escape: Option<&Escape>, failure: Failure) -> Status {
        if let Some(Escape { to: Otherwise::Goto(_), .. }) = escape {
            return Status::Escape;
        }
        self.failure = Some(failure);
        Status::Leave
    }
}

/// Does any operation, on the machine's memory.
pub(super) extern "C" fn perform(context: &mut Context<'_, '_>, op: &Op) -> Status {
    context.on_machine(op, |machine| machine.perform(op))
}

/// As [`perform`], but quicker, for a change of an array.
pub(super) extern "C" fn change(context: &mut Context<'_, '_>, op: &Op) -> Status {
    context.store_fuel();
    context.on_machine(op, |machine| machine.change(op))
}

/// As [`perform`], but quicker, for a native and its number.
pub(super) extern "C" fn call_native(context: &mut Context<'_, '_>, op: &Op, id: u64) -> Status {
    context.on_machine(op, |machine| machine.call_native(id as u32, op))
}

/// As [`perform`], but quicker, for an operation on texts.
pub(super) extern "C" fn on_texts(context: &mut Context<'_, '_>, op: &Op) -> Status {
    context.on_machine(op, |machine| machine.on_texts(op))
}

/// As [`perform`], but quicker, for an `Action::Join` in place.
///
/// # Safety
/// The addresses must be those of two different values, to which no reference exists.
pub(super) unsafe extern "C" fn push_text(
    context: &mut Context<'_, '_>,
    op: &Op,
    text: *mut Value,
    tail: *const Value,
) -> Status {
    // SAFETY: the caller's.
    context.guarded(|context| match unsafe { texts::push_text(&mut *text, &*tail) } {
        Ok(()) => Status::Yes,
        Err(failure) => context.fail(op.escape.as_ref(), failure),
    })
}

/// Replaces a value by a copy of a short text, which nothing else holds. That cannot panic.
///
/// # Safety
/// No reference to the value may exist, and the word must be the payload of a text that something else holds.
pub(super) unsafe extern "C" fn copy_text(value: *mut Value, payload: *mut ()) {
    // SAFETY: the caller's. A text is its payload, and this copy is not dropped.
    let original = unsafe { std::mem::transmute::<*mut (), ManuallyDrop<Text>>(payload) };
    // SAFETY: the caller's.
    texts::set_copy(unsafe { &mut *value }, &original);
}

/// As [`perform`], but quicker, for an `Action::Gather`.
pub(super) extern "C" fn gather(context: &mut Context<'_, '_>, op: &Op) -> Status {
    context.on_machine(op, |machine| machine.memory.gather())
}

/// As [`change`], but quicker, for an `Action::Put`, `Append` or `Extend`. Only a `Put` reads the index.
///
/// # Safety
/// As for [`push_text`].
pub(super) unsafe extern "C" fn add_item(
    context: &mut Context<'_, '_>,
    op: &Op,
    array: *mut Value,
    item: *const Value,
    index: usize,
) -> Status {
    let may_copy = |array: &Array| op.key_of_holder().is_none() && !recycler::may_track(array);
    // SAFETY: the caller's.
    let (array, item) = match unsafe { (&mut *array, &*item) } {
        (Value::Array(array), item) if !array.is_shared() || may_copy(array) => (array, item),
        _ => return change(context, op),
    };
    context.guarded(|context| {
        let result = match (op.action, item) {
            (Action::Put, _) if index < array.len() => array.set(index, item).map_err(Failure::from),
            (Action::Append, _) => array.push(item).map_err(Failure::from),
            (Action::Extend, Value::Array(tail)) => array.extend(tail).map_err(Failure::from),
            _ => return change(context, op),
        };
        result.map_or_else(|failure| context.fail(op.escape.as_ref(), failure), |()| Status::Yes)
    })
}

/// Tests any condition, on the machine's memory.
pub(super) extern "C" fn test(context: &mut Context<'_, '_>, condition: &Condition) -> Status {
    context.guarded(|context| {
        context.store_window();
        match context.machine.test(condition) {
            Ok(true) => Status::Yes,
            Ok(false) => Status::No,
            Err(_) => Status::Escape,
        }
    })
}

/// Does `OutputBuffer::try_push_char`, which cannot panic.
pub(super) extern "C" fn write_char(context: &mut Context<'_, '_>, code: i64) -> Status {
    if context.machine.runtime.unwritten.try_push_char(code) { Status::Yes } else { Status::No }
}

/// Sets the result to a random number from 0 to `highest`. That cannot panic.
pub(super) extern "C" fn draw(context: &mut Context<'_, '_>, highest: u64) {
    context.result = context.machine.runtime.random.up_to(highest).cast_signed();
}

/// Sets the result to the power, if there is one. That cannot panic.
pub(super) extern "C" fn integer_power(context: &mut Context<'_, '_>, base: i64, exponent: i64) -> Status {
    context.give(compute::integer_power(base, exponent))
}

/// As [`integer_power`], on the bits of floats.
pub(super) extern "C" fn float_power(context: &mut Context<'_, '_>, base: u64, exponent: u64) -> Status {
    let [base, exponent] = [base, exponent].map(|bits| f64::from_bits(bits) as f32);
    context.give(compute::float_power(base, exponent).map(|power| power.to_bits().cast_signed()))
}

/// Takes the halves of two numbers, the low ones first. The divisor is not 0, so it cannot panic.
pub(super) extern "C" fn divide_wide(
    context: &mut Context<'_, '_>,
    a: u64,
    a_high: u64,
    b: u64,
    b_high: u64,
) {
    let [a, b] = [[a, a_high], [b, b_high]].map(|[low, high]| u128::from(high) << 64 | u128::from(low));
    let quotient = wide::quotient(a, b).unwrap_or_default();
    context.quotient = [quotient as u64, (quotient >> 64) as u64];
}

/// That cannot panic.
pub(super) extern "C" fn add_spare_integer(context: &mut Context<'_, '_>) {
    context.spare_integers.push(Big::spare());
    context.limit_drafts();
}

/// Sets the result to the address of a global, if its key is hashed. The lookup cannot panic.
pub(super) extern "C" fn find_global(context: &mut Context<'_, '_>, key: i64) -> Status {
    let address = context.machine.memory.globals.distant.hashed_mut(key).map(address_of);
    context.give(address)
}

/// As [`find_global`], but a new key gets a void, unless it needs a longer table.
pub(super) extern "C" fn find_or_add_global(context: &mut Context<'_, '_>, key: i64) -> Status {
    context.guarded(|context| {
        let (distant, key) = (&mut context.machine.memory.globals.distant, key.into());
        let address = Dictionary::is_distant(&key).then(|| address_of(distant.entry(&key)));
        context.give(address)
    })
}

fn address_of(value: &mut Value) -> i64 {
    (std::ptr::from_mut(value).expose_provenance() as u64).cast_signed()
}

/// Sets the result to an array of so many zeros. That cannot panic.
pub(super) extern "C" fn new_array(context: &mut Context<'_, '_>, length: usize, storage: u64) -> Status {
    context.give_array(Array::zeros_beyond_limit(length, storage_numbered(storage)))
}

fn storage_numbered(number: u64) -> Storage {
    if number == Storage::Ints as u64 { Storage::Ints } else { Storage::Values }
}

/// Sets the result to an equal array with room for `growth` more elements. Machine code may then write the first `count` of
/// [`Context::patched`]. It drops the original, and cannot panic.
///
/// # Safety
/// The word must be the payload of an array, and the caller must give up one count of it.
pub(super) unsafe extern "C" fn copy_array(
    context: &mut Context<'_, '_>,
    payload: *mut (),
    count: usize,
    growth: usize,
) {
    // SAFETY: the caller's. An array is its payload.
    let mut array = unsafe { std::mem::transmute::<*mut (), Array>(payload) };
    context.store_fuel();
    let (Machine { recycler, fuel, .. }, patched) =
        (&mut context.machine, &context.patched[..count.min(context.patched.len())]);
    if !array.has_room_for(growth) || !recycler.allows_change(&array, patched) {
        let open = recycler.begin_change(&mut array, *fuel);
        if array.is_shared() || !array.has_room_for(growth) {
            array = array.copy_beyond_limit(growth);
        }
        if let Some(open) = open {
            recycler.end_change(open, &array, patched.iter().copied());
        }
    }
    context.give_array(array);
}

/// Makes room in an array for one more element in that storage. Sets the result to 1, or to 0 if it cannot.
///
/// # Safety
/// The word must be the payload of an array that something holds, and no reference to its elements may exist.
pub(super) unsafe extern "C" fn reserve(context: &mut Context<'_, '_>, payload: *mut (), storage: u64) {
    let storage = storage_numbered(storage);
    // SAFETY: the caller's. This copy is not dropped.
    let array = unsafe { std::mem::transmute::<*mut (), ManuallyDrop<Array>>(payload) };
    // SAFETY: the caller's.
    let elements = unsafe { &mut *array.elements() };
    context.result = (elements.storage() <= storage && elements.reserve(1, storage).is_ok()).into();
}

/// Sets the result to 1 if they are equal, and otherwise 0. That cannot panic, since neither is being changed.
///
/// # Safety
/// Each word must be the payload of a text that something holds.
pub(super) unsafe extern "C" fn compare_texts(context: &mut Context<'_, '_>, a: *mut (), b: *mut ()) {
    // SAFETY: the caller's. A text is its payload, and these copies are not dropped.
    let [a, b] = [a, b].map(|payload| unsafe { std::mem::transmute::<*mut (), ManuallyDrop<Text>>(payload) });
    context.result = (a == b).into();
}

/// Drops a value. That frees memory and lowers a count, and neither can panic.
///
/// # Safety
/// The two words must be those of a value that owns memory and lies nowhere else.
pub(super) unsafe extern "C" fn release(_: &mut Context<'_, '_>, tag: u64, payload: *mut ()) {
    #[repr(C)]
    struct Words(u64, *mut ());
    // SAFETY: the caller's, and the layout has been verified.
    drop(unsafe { std::mem::transmute_copy::<Words, Value>(&Words(tag, payload)) });
}
