//! How one value is stored.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    F16,
    F32,
    F64,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub(crate) fn word(self, bytes: [u8; 4]) -> u32 {
        match self {
            Self::Little => u32::from_le_bytes(bytes),
            Self::Big => u32::from_be_bytes(bytes),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub(crate) kind: Type,
    pub(crate) order: ByteOrder,
}

impl Element {
    pub(crate) fn little(kind: Type) -> Self {
        Self { kind, order: ByteOrder::Little }
    }

    /// In bytes.
    pub(crate) fn size(self) -> usize {
        match self.kind {
            Type::I8 | Type::U8 => 1,
            Type::F16 | Type::I16 | Type::U16 => 2,
            Type::F32 | Type::I32 | Type::U32 => 4,
            Type::F64 | Type::I64 | Type::U64 => 8,
        }
    }

    /// The values of all the whole elements in `bytes`.
    pub(crate) fn values(self, bytes: &[u8]) -> Vec<f64> {
        match self.kind {
            Type::F16 => self.each(bytes, |bytes| half(u16::from_le_bytes(bytes))),
            Type::F32 => self.each(bytes, |bytes| f32::from_le_bytes(bytes).into()),
            Type::F64 => self.each(bytes, f64::from_le_bytes),
            Type::I8 => self.each(bytes, |bytes| i8::from_le_bytes(bytes).into()),
            Type::I16 => self.each(bytes, |bytes| i16::from_le_bytes(bytes).into()),
            Type::I32 => self.each(bytes, |bytes| i32::from_le_bytes(bytes).into()),
            Type::I64 => self.each(bytes, |bytes| i64::from_le_bytes(bytes) as f64),
            Type::U8 => self.each(bytes, |bytes| u8::from_le_bytes(bytes).into()),
            Type::U16 => self.each(bytes, |bytes| u16::from_le_bytes(bytes).into()),
            Type::U32 => self.each(bytes, |bytes| u32::from_le_bytes(bytes).into()),
            Type::U64 => self.each(bytes, |bytes| u64::from_le_bytes(bytes) as f64),
        }
    }

    fn each<const SIZE: usize>(
        self,
        bytes: &[u8],
        from_little_endian: impl Fn([u8; SIZE]) -> f64,
    ) -> Vec<f64> {
        let elements = bytes.as_chunks::<SIZE>().0.iter().copied();
        let reversed = |mut bytes: [u8; SIZE]| {
            bytes.reverse();
            bytes
        };
        match self.order {
            ByteOrder::Little => elements.map(from_little_endian).collect(),
            ByteOrder::Big => elements.map(reversed).map(from_little_endian).collect(),
        }
    }
}

/// IEEE 754's binary16: a sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction.
fn half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3FF) / 1024.0;
    let magnitude = match bits >> 10 & 0x1F {
        0 => fraction / f64::from(1 << 14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * f64::from(1 << exponent) / f64::from(1 << 15),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
