//! A PAC code and its encoder.

use std::{fmt, sync::Arc};

use crate::{
    Bits, Crc, Error, Generator, RateProfile,
    checks::check_n,
    internal::{layout::Layout, packed},
};

/// A PAC code, or with [`Generator::POLAR`] a polar code. Cloning is cheap.
#[derive(Clone)]
pub struct Code {
    n: usize,
    k: usize,
    generator: Generator,
    crc: Option<Crc>,
    pub(crate) layout: Arc<Layout>,
}

impl Code {
    /// The code of length `n` with `k` message bits. The CRC comes on top of `k`.
    ///
    /// # Errors
    /// Unless `n` is a power of two from 2 to [`MAX_LENGTH`](crate::MAX_LENGTH), `k` is at least 1, the message and
    /// CRC fit in `n` bits, and the profile gives one distinct index below `n` for each of them.
    pub fn new(
        n: usize,
        k: usize,
        profile: &(impl RateProfile + ?Sized),
        generator: Generator,
        crc: Option<Crc>,
    ) -> Result<Self, Error> {
        check_n(n)?;
        let crc_bits = crc.map_or(0, Crc::bits);
        let needed = match crc {
            Some(_) => format!("k = {k} plus {crc_bits} CRC bits"),
            None => format!("k = {k}"),
        };
        if k == 0 {
            return Err(Error::invalid("k", "k must be at least 1"));
        }
        if k.saturating_add(crc_bits) > n {
            return Err(Error::invalid("k", format!("{needed} is more than n = {n}")));
        }

        let mut info_set = profile.info_set(n, k + crc_bits)?;
        info_set.sort_unstable();
        let refuse = |reason: String| Err(Error::invalid("info_set", reason));
        if let Some(index) = info_set.last().filter(|&&index| index >= n) {
            return refuse(format!(
                "index {index} is out of range: indices run from 0 to {}",
                n - 1
            ));
        }
        if let Some(pair) = info_set.windows(2).find(|pair| pair[0] == pair[1]) {
            return refuse(format!("index {} appears twice", pair[0]));
        }
        if info_set.len() != k + crc_bits {
            let (found, count) = (info_set.len(), k + crc_bits);
            return refuse(format!("the profile has {found} indices, but {needed} needs {count}"));
        }
        Ok(Self { n, k, generator, crc, layout: Arc::new(Layout::new(n, k, info_set, crc)) })
    }

    /// The number of coded bits.
    #[inline]
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of message bits. It never counts the CRC.
    #[inline]
    pub fn k(&self) -> usize {
        self.k
    }

    /// The rate k/n.
    pub fn rate(&self) -> f64 {
        self.k as f64 / self.n as f64
    }

    /// The precoder's generator.
    #[inline]
    pub fn generator(&self) -> Generator {
        self.generator
    }

    /// The CRC, if there is one.
    #[inline]
    pub fn crc(&self) -> Option<Crc> {
        self.crc
    }

    /// The ascending indices of `v` that hold the message and then the CRC.
    #[inline]
    pub fn info_set(&self) -> &[usize] {
        &self.layout.info_set
    }

    /// Whether `index` is in the information set.
    #[inline]
    pub fn is_info(&self, index: usize) -> bool {
        index < self.n && packed::get(&self.layout.info_mask, index)
    }

    /// The codeword of `message`.
    ///
    /// # Errors
    /// Unless the message has k bits.
    pub fn encode(&self, message: &Bits) -> Result<Bits, Error> {
        let mut codeword = Bits::default();
        self.encode_into(message, &mut codeword)?;
        Ok(codeword)
    }

    /// Writes the codeword of `message`, reusing the memory of `codeword`.
    ///
    /// # Errors
    /// Unless the message has k bits.
    pub fn encode_into(&self, message: &Bits, codeword: &mut Bits) -> Result<(), Error> {
        Error::check_length("message bits", self.k, message.len())?;
        codeword.fill_words(self.n, |words| {
            self.layout.place(message.words(), words);
            self.generator.convolve(words);
            packed::transform(words, self.n);
        });
        Ok(())
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        (self.n, self.generator, self.crc, self.info_set())
            == (other.n, other.generator, other.crc, other.info_set())
    }
}

impl Eq for Code {}

/// Shows a short name such as `PAC(128,64)` or `polar(512,256)+CRC8`.
impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let family = if self.generator.tap_mask() == 1 { "polar" } else { "PAC" };
        write!(formatter, "{family}({},{})", self.n, self.k)?;
        self.crc.map_or(Ok(()), |crc| write!(formatter, "+CRC{}", crc.bits()))
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { generator, crc, .. } = self;
        write!(formatter, "{self} {{ {generator:?}, {crc:?}, {:?} }}", self.info_set())
    }
}

/// The polar transform `x = u F^⊗m` in natural order. It is its own inverse.
///
/// # Errors
/// Unless the length is a power of two from 2 to [`MAX_LENGTH`](crate::MAX_LENGTH).
pub fn polar_transform(bits: &Bits) -> Result<Bits, Error> {
    check_n(bits.len())?;
    let mut transformed = Bits::default();
    transformed.fill_words(bits.len(), |words| {
        words.copy_from_slice(bits.words());
        packed::transform(words, bits.len());
    });
    Ok(transformed)
}
