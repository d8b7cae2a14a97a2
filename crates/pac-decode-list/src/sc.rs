//! Successive cancellation.

use pac_core::{CheckNode, Code, Decoded, Decoder, Error, SimdLevel, internal::lane_sc::LaneSc};

/// The SC decoder. It runs eight frames side by side, so give it batches.
#[derive(Clone, Debug)]
pub struct ScDecoder {
    code: Code,
    lanes: LaneSc,
}

impl ScDecoder {
    /// A decoder for `code`.
    pub fn new(code: &Code, check_node: CheckNode) -> Self {
        Self { code: code.clone(), lanes: LaneSc::new(code, check_node, SimdLevel::default()) }
    }

    /// Uses this instruction set instead of the best one.
    #[must_use]
    pub fn with_simd(mut self, level: SimdLevel) -> Self {
        self.lanes.set_level(level);
        self
    }
}

impl Decoder for ScDecoder {
    fn code(&self) -> &Code {
        &self.code
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.decode_batch(llrs, std::slice::from_mut(decoded))
    }

    fn decode_batch(&mut self, llrs: &[f32], decoded: &mut [Decoded]) -> Result<(), Error> {
        self.lanes.decode_batch(llrs, decoded, |_, _, _, _| Ok(()))
    }
}
