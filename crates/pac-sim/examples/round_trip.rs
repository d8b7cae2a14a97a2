//! Encodes a message, sends it over a noisy channel, and decodes it.

use pac_channel::Awgn;
use pac_construct::RmPolar;
use pac_core::{Bits, Channel, Code, Decoder, Error, Generator};
use pac_decode_list::{ListDecoder, ListOptions};

fn main() -> Result<(), Error> {
    let code = Code::new(128, 64, &RmPolar::new(3.5), Generator::new(0o133)?, None)?;
    let message: Bits = (0..code.k()).map(|index| index % 3 == 0).collect();
    let codeword = code.encode(&message)?;

    let (seed, mut llrs) = (7, vec![0.0; code.n()]);
    Awgn::new(2.5, code.rate())?.transmit(&codeword, seed, &mut llrs)?;
    let hard_decisions: Bits = llrs.iter().map(|&llr| llr < 0.0).collect();
    println!("The channel flipped {} of {} bits.", codeword.distance(&hard_decisions)?, code.n());

    let decoded = ListDecoder::new(&code, ListOptions::new(32))?.decode(&llrs)?;
    println!("sent    {message}\ndecoded {}", decoded.message);
    assert_eq!(decoded.message, message);
    Ok(())
}
