//! Python functions as decoders, channels and profiles.

use std::sync::{Arc, Mutex};

use pac_core::{Bits, Channel, Code, Decoded, Decoder, Error, RateProfile, Status};
use pac_sim::{CodeSpec, OperatingPoint};
use pyo3::prelude::*;

use crate::{
    arrays::{Frames, pack, to_numpy, unpack},
    errors::OrRaise,
};

/// The LLRs of one call. With so many, the call itself costs next to nothing.
const LLRS_PER_CALL: usize = 1 << 17;

/// The frames of a block of an own channel. Stored counts depend on it.
const FRAMES_PER_BLOCK: usize = 256;

/// The first exception of a user's function, which waits here while Rust's error unwinds the run.
#[derive(Clone, Default)]
pub(crate) struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    pub(crate) fn keep(&self, exception: PyErr) {
        if let Ok(mut first) = self.0.lock() {
            first.get_or_insert(exception);
        }
    }

    pub(crate) fn take(&self) -> Option<PyErr> {
        self.0.lock().ok()?.take()
    }

    fn catch<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, Error> {
        Python::attach(|py| call(py).map_err(|exception| self.keep(exception)))
            .map_err(|()| Error::invalid("function", "a Python function raised an exception"))
    }
}

/// A function for the threads of a run.
#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) callable: Arc<Py<PyAny>>,
    pub(crate) raised: Raised,
}

/// Its function takes LLRs `(frames, n)` and the point. It returns the messages, and for each frame
/// whether it trusts its message.
pub(crate) struct OwnDecoder {
    pub(crate) function: Function,
    pub(crate) code: Code,
    pub(crate) point: OperatingPoint,
}

impl Decoder for OwnDecoder {
    fn code(&self) -> &Code {
        &self.code
    }

    fn decode_into(&mut self, llrs: &[f32], decoded: &mut Decoded) -> Result<(), Error> {
        self.decode_batch(llrs, std::slice::from_mut(decoded))
    }

    fn decode_batch(&mut self, llrs: &[f32], decoded: &mut [Decoded]) -> Result<(), Error> {
        let (n, k) = (self.code.n(), self.code.k());
        self.function.raised.catch(|py| {
            let llrs = to_numpy(py, llrs.to_vec(), &[decoded.len(), n])?;
            let answer = self.function.callable.bind(py).call1((llrs, self.point.value))?;
            let (messages, trusted): (Bound<'_, PyAny>, Vec<bool>) = answer.extract()?;
            let messages = Frames::of_bits(&messages, "the decoder's messages", Some(k))?;
            for ((decoded, message), is_trusted) in
                decoded.iter_mut().zip(messages.values()?.chunks(k)).zip(trusted)
            {
                pack(message, &mut decoded.message);
                decoded.status = if is_trusted { Status::Decoded } else { Status::CrcFailed };
            }
            Ok(())
        })
    }

    fn batch_size(&self) -> usize {
        LLRS_PER_CALL.div_ceil(self.code.n())
    }
}

/// Its function takes codewords `(frames, n)`, the point, the code's rate and a seed. It returns LLRs.
pub(crate) struct OwnChannel {
    pub(crate) function: Function,
    pub(crate) rate: f64,
    pub(crate) point: OperatingPoint,
}

impl Channel for OwnChannel {
    fn transmit(&self, codeword: &Bits, seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        self.transmit_block(std::slice::from_ref(codeword), seed, llrs)
    }

    fn block_size(&self) -> usize {
        FRAMES_PER_BLOCK
    }

    fn transmit_block(&self, codewords: &[Bits], seed: u64, llrs: &mut [f32]) -> Result<(), Error> {
        let n = llrs.len() / codewords.len();
        let mut bytes = vec![0; llrs.len()];
        for (codeword, bytes) in codewords.iter().zip(bytes.chunks_exact_mut(n)) {
            unpack(codeword, bytes);
        }
        self.function.raised.catch(|py| {
            let words = to_numpy(py, bytes, &[codewords.len(), n])?;
            let answer = self.function.callable.bind(py).call1((
                words,
                self.point.value,
                self.rate,
                seed,
            ))?;
            let what = "the channel's llrs";
            let frames = Frames::of_llrs(&answer, what, n)?;
            frames.refuse_nan(what)?;
            Error::check_length("LLRs", llrs.len(), frames.values()?.len()).or_raise()?;
            llrs.copy_from_slice(frames.values()?);
            Ok(())
        })
    }
}

pub(crate) struct OwnProfile(Function);

impl OwnProfile {
    /// Gives the keys the information set that `function` chooses.
    pub(crate) fn apply(function: Bound<'_, PyAny>, spec: CodeSpec) -> PyResult<CodeSpec> {
        let profile =
            Self(Function { callable: Arc::new(function.unbind()), raised: Raised::default() });
        let spec = spec.with_profile(&profile);
        profile.0.raised.take().map_or_else(|| spec.or_raise(), Err)
    }
}

impl RateProfile for OwnProfile {
    fn info_set(&self, n: usize, count: usize) -> Result<Vec<usize>, Error> {
        self.0.raised.catch(|py| {
            let chosen = self.0.callable.bind(py).call1((n, count))?;
            py.import("pac_codes._arrays")?
                .call_method1("as_indices", (chosen, "the profile's indices"))?
                .extract()
        })
    }
}
