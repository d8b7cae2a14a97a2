//! The warning about the scale of OSD's inputs, on many codes and channels.

use pac_channel::Modulation;
use pac_core::{Bits, Decoded};
use pac_spec::{ChannelKind, ChannelSpec, DecoderSpec, OsdSpec, internal::Codec};

const FRAMES: u64 = 300;

/// Whether the LLRs of this channel get a warning, if they are multiplied by `factor`.
fn warns(code: &str, channel: ChannelSpec, point: f64, factor: f32) -> bool {
    let code = Codec::parse(&format!("code = {{ {code} }}")).unwrap().code;
    let mut osd = OsdSpec::default();
    osd.max_visits = 1000;
    let spec = DecoderSpec::from(osd);
    let mut decoder = spec.build(&code, &Default::default()).unwrap();
    let mut check = spec.scale_check(&code).unwrap();
    let channel = channel.build(point, code.n(), code.rate(), Default::default()).unwrap();
    let (mut llrs, mut decoded) = (vec![0.0; code.n()], Decoded::default());
    (0..FRAMES).any(|seed| {
        let message: Bits = (0..code.k()).map(|bit| seed >> (bit % 7) & 1 == 1).collect();
        channel.transmit(&code.encode(&message).unwrap(), seed, &mut llrs).unwrap();
        llrs.iter_mut().for_each(|llr| *llr *= factor);
        decoder.decode_into(&llrs, &mut decoded).unwrap();
        check.observe(&llrs, [decoded.metric]).is_some()
    })
}

#[test]
fn true_llrs_get_no_warning_at_any_snr() {
    let mut qam = ChannelSpec::default();
    qam.modulation = Modulation::Qam16;
    // Sixteen separate parity checks are as far from a random code as can be.
    let checks = (0..16).map(|row| format!("'{:064b}',", 0xF_u64 << (4 * row)));
    let weak = format!("parity_check_matrix = [{}]", String::from_iter(checks));
    let codes = [
        "n = 128, k = 85, family = 'ebch'",
        "n = 64, k = 63",
        "n = 8, k = 4",
        "n = 50, k = 5",
        &weak,
        "n = 2, k = 1",
        "n = 16, k = 11",
        "n = 100, k = 80, generator = 1, profile = 'pw'",
    ];
    for code in codes {
        for (channel, points) in [
            (ChannelKind::Awgn.into(), &[-7.0, -2.0, 1.0, 4.0][..]),
            (ChannelKind::Rayleigh.into(), &[0.0, 8.0]),
            (qam, &[0.0, 6.0]),
            (ChannelKind::Bsc.into(), &[0.3, 0.03]),
        ] {
            for &point in points {
                assert!(!warns(code, channel, point, 1.0), "{code}: {channel:?} at {point}");
            }
        }
    }
}

#[test]
fn small_inputs_get_a_warning_and_large_ones_none() {
    for code in ["n = 128, k = 85, family = 'ebch'", "n = 32, k = 16"] {
        for (kind, point) in
            [(ChannelKind::Awgn, 3.5), (ChannelKind::Rayleigh, 8.0), (ChannelKind::Bsc, 0.02)]
        {
            for factor in [0.01, 0.15, 0.3, 10.0] {
                assert_eq!(
                    warns(code, kind.into(), point, factor),
                    factor < 1.0,
                    "{code}: {kind:?} times {factor}"
                );
            }
        }
    }
}
