//! This fails to build if the core or any crate under it uses `std`, which brings a second panic
//! handler, or `alloc`, which needs a global allocator.

#![no_std]

pub use betaline_core;

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
