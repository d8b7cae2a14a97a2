//! An experiment built in Rust is the experiment of the same keys in a file.

use pac_core::{CheckNode, Crc, Decoder, FixedPoint, Generator};
use pac_decode_seq::{BranchMetric, Search};
use pac_sim::{
    Bias, BiasSnr, ChannelKind, CodeSpec, Curve, DecoderSpec, Experiment, ExperimentFile, FanoSpec,
    ListSpec, MlSearch, MlSpec, OperatingPoint, Profile, RunOptions, ScSpec, StackSpec, Sweep,
    ViterbiSpec,
};

use crate::{counts, simulate};

/// Each decoder at its defaults and away from them, with its keys.
fn decoders() -> Vec<(DecoderSpec, String)> {
    let mut sc = ScSpec::default();
    sc.genie = true;
    let mut list = ListSpec::new(4);
    list.check_node = CheckNode::Exact;
    let mut fano = FanoSpec::default();
    fano.search = Search::TopDown;
    fano.adaptive_metric = true;
    fano.bias = Bias::CutoffRate;
    fano.bias_snr_db = BiasSnr::Channel;
    let mut stack = StackSpec::default();
    stack.bias = Bias::Given(vec![-0.1; 16]);
    stack.branch_metric = Some(BranchMetric::Approximate);
    let mut in_bytes = ListSpec::new(2);
    in_bytes.fixed_point = FixedPoint::new(5, 5, 10, 0.5).ok();
    let mut by_list = MlSpec::default();
    by_list.search = MlSearch::List;
    let stack_keys = format!("'stack', bias = {:?}, branch_metric = 'approximate'", [-0.1; 16]);
    let decoders = [
        (ScSpec::default().into(), "'sc'"),
        (ListSpec::default().into(), "'list'"),
        (ViterbiSpec::default().into(), "'viterbi'"),
        (FanoSpec::default().into(), "'fano'"),
        (StackSpec::default().into(), "'stack'"),
        (MlSpec::default().into(), "'ml'"),
        (sc.into(), "'sc', genie = true"),
        (list.into(), "'list', list_size = 4, check_node = 'exact'"),
        (
            fano.into(),
            "'fano', search = 'top-down', adaptive_metric = true, bias = 'cutoff-rate', bias_snr_db = 'channel'",
        ),
        (stack.into(), &stack_keys),
        (in_bytes.into(), "'list', list_size = 2, fixed_point = { llr_bits = 5 }"),
        (by_list.into(), "'ml', search = 'list'"),
    ];
    decoders.into_iter().map(|(spec, keys)| (spec, keys.to_owned())).collect()
}

#[test]
fn every_decoder_and_channel_has_the_counts_and_settings_of_its_keys() {
    let channels = [
        (ChannelKind::Awgn, "kind = 'awgn', ebn0_db", 1.0),
        (ChannelKind::Rayleigh, "kind = 'rayleigh', ebn0_db", 3.0),
        (ChannelKind::Bsc, "kind = 'bsc', crossover", 0.1),
        (ChannelKind::Bec, "kind = 'bec', erasure", 0.4),
    ];
    let code = CodeSpec::new(16, 8).build().unwrap();
    for ((decoder, keys), &(kind, axis, point)) in
        decoders().into_iter().zip(channels.iter().cycle())
    {
        let mut experiment = Experiment::new(Sweep::builtin(kind, &[point]).unwrap());
        experiment.curves.push(Curve::builtin(&code, decoder).unwrap());
        let typed = experiment.run(&RunOptions::default()).unwrap();
        let text = format!(
            "code = {{ n = 16, k = 8 }}\nchannel = {{ {axis} = {point} }}\ncurve = [{{ decoder = {keys} }}]"
        );
        assert_eq!(counts(&typed), counts(&simulate(&text)), "{text}");
        // A curve shows its stored settings.
        assert_eq!(
            format!("{experiment:?}"),
            format!("{:?}", Experiment::from_toml(&text).unwrap())
        );
    }
}

#[test]
fn a_code_is_that_of_its_keys() {
    let mut spec = CodeSpec::new(64, 20);
    spec.profile = Some(Profile::Dega);
    spec.design_snr_db = Some(-1.0);
    spec.generator = Some(Generator::POLAR);
    spec.crc = Some(Crc::new(0x14D).unwrap());
    let text = "code = { n = 64, k = 20, profile = 'dega', design_snr_db = -1, generator = 1, crc = 0x14D }";
    let file = ExperimentFile::parse("e", text, "".as_ref(), &[]).unwrap();
    assert_eq!(spec.build().unwrap(), file.code(None).unwrap());
}

#[test]
fn errors_keep_their_key_and_line_and_name_no_flag() {
    let code = CodeSpec::new(16, 8).build().unwrap();
    let typed = Curve::builtin(&code, ListSpec::new(0)).unwrap_err();
    let text = "[code]\nn = 16\nk = 8\n[[curve]]\ndecoder = 'list'\nlist_size = 0";
    let parse = |overrides: &[String]| {
        ExperimentFile::parse("e", text, "".as_ref(), overrides).unwrap_err()
    };
    let from_file = parse(&[]);
    assert_eq!((typed.key(), typed.line()), (Some("list_size"), None));
    assert_eq!((from_file.key(), from_file.line()), (Some("list_size"), Some(6)));
    assert_eq!(typed.message(), from_file.message());
    assert_eq!(CodeSpec::new(16, 17).build().unwrap_err().key(), Some("k"));

    let mut fano = FanoSpec::default();
    fano.bias_snr_db = BiasSnr::Channel;
    let no_snr = DecoderSpec::from(fano).build(&code, &OperatingPoint::default()).err().unwrap();
    for message in [no_snr.to_string(), parse(&["k".to_owned()]).to_string()] {
        assert!(message.split_whitespace().all(|word| !word.starts_with("--") || word == "-->"));
    }
}

#[test]
fn every_decoder_can_move_to_another_thread() {
    let code = CodeSpec::new(16, 8).build().unwrap();
    let point = Sweep::awgn(&[2.0]).unwrap().at(2.0, &code);
    for (decoder, _) in decoders() {
        let mut decoder = decoder.build(&code, &point).unwrap();
        let decoded = std::thread::spawn(move || decoder.decode(&[-3.0; 16])).join().unwrap();
        assert_eq!(code.encode(&decoded.unwrap().message).unwrap().count_ones(), 16);
    }
}
