//! NumPy's, MATLAB's and raw files. `data/make.py` wrote those in `data`.

use std::fs;

use pac_files::{
    Choice, Error, Format, Source,
    frames::{Kind, Reader},
};

use crate::{assert_refused, data, text};

const LLRS: [f32; 12] = [-12.0, 20.0, 0.0, 9.0, 14.0, -22.0, 31.0, 0.0, 1.0, 0.0, -3.0, 4.0];

fn read(source: Source, kind: Kind) -> Result<Vec<f32>, Error> {
    Ok(Reader::new(source, kind, 4)?.read_all()?.values)
}

fn llrs(source: Source) -> Result<Vec<f32>, Error> {
    read(source, Kind::Llrs)
}

#[test]
fn every_class_of_matlab_array_is_read_in_every_version() {
    let old = ["double", "single", "int16", "int32", "thin", "column"];
    let new = ["int8", "int64", "run", "run.inner.llrs", "runs(2).llrs", "cells", "cells{2}"];
    for name in old {
        assert_eq!(llrs(data("v4.mat").variable(name)).unwrap(), LLRS, "{name}");
    }
    for file in ["v6.mat", "v7.mat"] {
        for name in old.iter().chain(&new) {
            assert_eq!(llrs(data(&format!("{file}:{name}"))).unwrap(), LLRS, "{file}:{name}");
        }
        for name in ["logical", "bytes", "thin_logical"] {
            let bits = read(data(file).variable(name), Kind::Bits).unwrap();
            assert_eq!(bits, LLRS.map(|llr| f32::from(llr > 0.0)), "{file}:{name}");
            assert_refused(llrs(data(file).variable(name)), &["no LLRs"]);
        }
    }
}

/// MATLAB stores whole doubles in the narrowest type, and Sun's machines were big-endian.
#[test]
fn doubles_stored_as_big_endian_bytes_are_llrs() {
    let words: [u32; 12] =
        [14, 48, 6, 8, 6, 0, 5, 8, 1, 4, 0x1_0001, u32::from_be_bytes(*b"x\0\0\0")];
    let mut file = format!("{:<124}\x01\0MI", "MATLAB 5.0 MAT-file").into_bytes();
    file.extend(words.into_iter().chain([0x4_0002, 0x0100_C807]).flat_map(u32::to_be_bytes));
    assert_eq!(llrs(Source::from_bytes("f", file)).unwrap(), [1.0, 0.0, 200.0, 7.0]);
}

#[test]
fn a_matlab_file_that_cannot_serve_says_why() {
    let several = llrs(data("v7.mat"));
    assert!(matches!(several, Err(Error::Unclear { choice: Choice::Variable, .. })));
    assert_refused(several, &["`double`, `single`", "v7.mat:double"]);
    let cases: [(&str, &[&str]); 7] = [
        ("v7.mat:runs", &["`runs(1).llrs`, `runs(2).llrs`"]),
        ("v7.mat:title", &["no numeric array \"title\"", "`double`"]),
        ("v7.mat:int", &["no numeric array \"int\""]),
        ("v7.mat:transposed", &["[4, 3]", "transpose"]),
        ("v7.mat:cube", &["[2, 3, 4]"]),
        ("v7.mat:complex", &["is complex"]),
        ("v4.mat:complex", &["is complex"]),
    ];
    for (name, phrases) in cases {
        assert_refused(llrs(data(name)), phrases);
    }
    for version in ["7.0", "7.3"] {
        let header = format!("{:<124}\0\x02IM", format!("MATLAB {version} MAT-file"));
        assert_refused(llrs(text(&header)), &["HDF5", "'-v7'"]);
    }
    assert_refused(llrs(text("1 2 3 4").variable("x")), &["no binary .mat file"]);

    let whole = include_bytes!("data/v7.mat");
    let damaged = |bytes: &[u8]| llrs(Source::from_bytes("f", bytes).variable("double"));
    assert_refused(damaged(&whole[..whole.len() - 5]), &["cut short"]);
    // The first array's checksum ends its element.
    let mut flipped = whole.to_vec();
    flipped[135 + usize::from(whole[132])] ^= 1;
    assert_refused(damaged(&flipped), &["damaged"]);
}

#[test]
fn numpy_arrays_of_any_age_and_batch_shape_are_read() {
    assert_eq!(llrs(data("half.npy")).unwrap(), LLRS.map(|llr| llr / 4.0));
    assert_eq!(llrs(data("batches.npy")).unwrap(), LLRS.repeat(2));
    let with_shape = |shape: &str| {
        let header =
            format!("{{\"shape\": {shape}, \"fortran_order\": False, \"descr\": \"|i1\"}}");
        let mut file = b"\x93NUMPY\x02\x00".to_vec();
        file.extend((header.len() as u32).to_le_bytes().into_iter().chain(header.bytes()));
        file.extend(LLRS.map(|llr| llr as i8 as u8));
        llrs(Source::from_bytes("f", file))
    };
    for shape in ["(3L, 4L)", "(12L,)", "(12, 1)", "(3,1,4)"] {
        assert_eq!(with_shape(shape).unwrap(), LLRS, "{shape}");
    }
    assert_refused(with_shape("(1, 12)"), &["[1, 12]"]);
    assert_refused(with_shape("(3, -4)"), &["damaged"]);
}

#[test]
fn a_raw_file_that_is_not_floats_is_refused_with_its_format() {
    let folder = tempfile::tempdir().unwrap();
    let open = |name: &str, bytes: &[u8]| {
        fs::write(folder.path().join(name), bytes).unwrap();
        Source::open(folder.path().join(name)).unwrap()
    };
    let stored =
        |bytes: &dyn Fn(f32) -> Vec<u8>| LLRS.into_iter().flat_map(bytes).collect::<Vec<u8>>();
    let forms = [
        (Format::F64, "x.f64", stored(&|llr| f64::from(llr).to_le_bytes().into())),
        (Format::I8, "x.i8", stored(&|llr| (llr as i8).to_le_bytes().into())),
        (Format::I16, "x.I16", stored(&|llr| (llr as i16).to_le_bytes().into())),
        (Format::I32, "x.i32", stored(&|llr| (llr as i32).to_le_bytes().into())),
        (Format::I64, "x.i64", stored(&|llr| (llr as i64).to_le_bytes().into())),
        (Format::Text, "x.txt", stored(&|llr| format!("{llr}\n").into())),
    ];
    for (format, own_name, bytes) in forms {
        let Err(Error::Unclear { choice, .. }) = llrs(open("x.bin", &bytes)) else {
            panic!("{format:?}")
        };
        assert_eq!(choice, Choice::Format(format));
        assert_eq!(llrs(open("x.bin", &bytes).format(format)).unwrap(), LLRS);
        assert_eq!(llrs(open(own_name, &bytes)).unwrap(), LLRS);
    }
    assert_refused(llrs(open("x.bin", &stored(&|llr| llr.to_be_bytes().into()))), &["big-endian"]);

    let floats = [
        LLRS,
        LLRS.map(|llr| llr * 1.234e29),
        LLRS.map(|llr| 1e30_f32.copysign(llr)),
        LLRS.map(|llr| if llr == 0.0 { 0.0 } else { f32::MAX.copysign(llr) }),
        [0.0; 12],
    ];
    for values in floats {
        assert_eq!(
            llrs(open("x.bin", values.map(f32::to_le_bytes).as_flattened())).unwrap(),
            values
        );
    }
}
