//! Counts instructions and stack. The counts hold under QEMU with `-icount shift=0`.

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;

/// SysTick runs at 25 MHz, and an instruction takes a nanosecond.
const INSTRUCTIONS_PER_TICK: u32 = 40;
/// SysTick counts down 24 bits, which last for 671 million instructions.
const TICKS: u32 = 0x00ff_ffff;

unsafe extern "C" {
    static _stack_start: u32;
    static _stack_end: u32;
}

#[derive(Default)]
pub struct Meter {
    last: u32,
    total: u32,
    longest: u32,
}

impl Meter {
    pub fn new() -> Self {
        if let Some(cortex_m::Peripherals { SYST: mut clock, .. }) = cortex_m::Peripherals::take() {
            clock.set_clock_source(SystClkSource::Core);
            clock.set_reload(TICKS);
            clock.enable_counter();
        }
        Self::default()
    }

    /// At each byte that comes in, so that the count starts with a frame's last.
    pub fn start(&mut self) {
        *self = Self { last: SYST::get_current(), total: 0, longest: 0 };
    }

    pub fn lap(&mut self) {
        let now = SYST::get_current();
        let step = (self.last.wrapping_sub(now) & TICKS) * INSTRUCTIONS_PER_TICK;
        *self = Self { last: now, total: self.total.saturating_add(step), longest: self.longest.max(step) };
    }

    /// `firmware-sim` reads these three numbers from the log.
    pub fn report(&mut self) {
        self.lap();
        defmt::debug!(
            "cost: {=u32} instructions, longest step {=u32}, stack {=usize} bytes",
            self.total,
            self.longest,
            stack_used()
        );
    }
}

/// The runtime has painted the stack, so its deepest use is where the paint ends.
fn stack_used() -> usize {
    let (mut word, top) = (&raw const _stack_end, &raw const _stack_start);
    // SAFETY: everything between the linker's two symbols is RAM.
    while word < top && unsafe { word.read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE {
        word = word.wrapping_add(1);
    }
    top as usize - word as usize
}
