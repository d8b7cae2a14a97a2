//! The floating-point environment, which a C program may have changed.
//!
//! The decoders compute with infinities, so a trap would end the program. Another rounding mode, or
//! flushing subnormal numbers to zero as `-ffast-math` does, could change an answer.

/// Has the default environment while it lives, and then restores the caller's.
pub(crate) struct DefaultEnvironment {
    callers: Option<register::Bits>,
}

impl DefaultEnvironment {
    #[inline(always)]
    pub(crate) fn enter() -> Self {
        let callers = Some(register::read());
        let callers = callers.filter(|bits| bits & !register::FLAGS != register::DEFAULT);
        if callers.is_some() {
            register::write(register::DEFAULT);
        }
        Self { callers }
    }
}

impl Drop for DefaultEnvironment {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(bits) = self.callers {
            register::write(bits);
        }
    }
}

/// MXCSR.
#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub(super) type Bits = u32;
    pub(super) const DEFAULT: Bits = 0x1F80;
    /// These bits record exceptions, and set nothing.
    pub(super) const FLAGS: Bits = 0x3F;

    #[inline(always)]
    pub(super) fn read() -> Bits {
        let mut bits = 0;
        // SAFETY: it writes the four bytes of `bits`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack)) };
        bits
    }

    pub(super) fn write(bits: Bits) {
        // SAFETY: the value is Rust's default, or the caller's own just before the return to C.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

/// FPCR.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub(super) type Bits = u64;
    pub(super) const DEFAULT: Bits = 0;
    pub(super) const FLAGS: Bits = 0;

    #[inline(always)]
    pub(super) fn read() -> Bits {
        let bits;
        // SAFETY: it only reads a register.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack)) };
        bits
    }

    pub(super) fn write(bits: Bits) {
        // SAFETY: the value is Rust's default, or the caller's own just before the return to C.
        unsafe { asm!("msr fpcr, {}", in(reg) bits, options(nostack)) };
    }
}
