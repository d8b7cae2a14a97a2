//! The list-Viterbi decoder.

use pac_core::{Code, Cost, Decoded, Decoder, Error};

use crate::{ViterbiOptions, engine::Engine, options::frame_cost};

/// A list decoder whose paths compete only within their trellis state, the last m bits of `v`.
///
/// Paths double until there are 2^m·S. From then on, at each information bit, each state keeps the
/// better half of the candidates that enter it. For a polar code this is a list of S.
#[derive(Clone, Debug)]
pub struct ViterbiDecoder {
    engine: Engine,
    paths: usize,
    cost: Cost,
}

impl ViterbiDecoder {
    /// A decoder for `code`.
    ///
    /// # Errors
    /// Those of [`ViterbiOptions::check`], or [`Error::OutOfMemory`].
    pub fn new(code: &Code, options: ViterbiOptions) -> Result<Self, Error> {
        let paths = options.paths(code)?;
        let engine = Engine::new(code, paths, options.check_node, options.simd)?.with_trellis();
        Ok(Self { engine, paths, cost: frame_cost(code, paths) })
    }
}

impl Decoder for ViterbiDecoder {
    fn code(&self) -> &Code {
        self.engine.code()
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.engine.load(llrs)?;
        self.engine.decode(self.paths, decoded);
        decoded.cost = self.cost;
        Ok(())
    }
}
