//! The rate profiles and the hardware table.

use anyhow::Result;
use pac_construct::{
    Dega, ModifiedPw, Pw, RmPolar,
    hardware::{Architecture, Resources, WordLengths},
    profile_hex,
};
use pac_core::{Code, Generator, RateProfile};
use pac_plot::{Anchor, Canvas, Colour, Pen};

use super::{data::Data, drawn::Drawn, experiments::main_code};

pub(super) fn profiles(_: &Data) -> Result<Drawn> {
    const N: usize = 128;
    const CELL: f64 = 6.0;
    const LEFT: f64 = 190.0;
    const ROW: f64 = 24.0;
    let (rm_polar, dega) = (RmPolar::new(3.5), Dega::new(3.5));
    let named: [(&str, &dyn RateProfile); 4] = [
        ("RM-polar", &rm_polar),
        ("DEGA, 3.5 dB", &dega),
        ("PW", &Pw),
        ("Modified PW", &ModifiedPw),
    ];
    let profiles =
        [64, 72].into_iter().flat_map(|k| named.map(|(name, profile)| (name, k, profile)));

    let mut canvas = Canvas::new(LEFT + N as f64 * CELL + 130.0, 345.0);
    let mut rows = vec![
        ["profile", "n", "k", "profile_hex", "min_row_weight", "rows_of_min_weight"]
            .map(str::to_owned)
            .to_vec(),
    ];
    let (grid, mut top) = (Pen::solid(Colour::hex(0xb0b0b0), 0.4), 30.0);
    let (heavier, lightest) = (Colour::series(5), Colour::BLACK);
    canvas.text((LEFT + N as f64 * CELL + 10.0, top - 10.0), "Lightest rows", 12.0, Anchor::Start);
    for (name, k, profile) in profiles {
        let code = Code::new(N, k, profile, Generator::POLAR, None)?;
        let ones = code.info_set().iter().map(|index| index.count_ones()).min().unwrap_or(0);
        let count = code.info_set().iter().filter(|index| index.count_ones() == ones).count();
        let is_reed_muller =
            (0..N).all(|index| code.is_info(index) == (index.count_ones() >= ones));
        let name = if name == "RM-polar" && is_reed_muller { "RM" } else { name };
        top += if name == "RM-polar" { 14.0 } else { 0.0 };
        for index in 0..N {
            let fill = match (code.is_info(index), index.count_ones() == ones) {
                (false, _) => Colour::WHITE,
                (true, false) => heavier,
                (true, true) => lightest,
            };
            canvas.rectangle(
                (LEFT + index as f64 * CELL, top),
                (LEFT + (index + 1) as f64 * CELL, top + 17.0),
                fill,
                grid,
            );
        }
        canvas.text((LEFT - 10.0, top + 13.0), &format!("{name}, k = {k}"), 13.0, Anchor::End);
        canvas.text(
            (LEFT + N as f64 * CELL + 10.0, top + 13.0),
            &format!("{count} of weight {}", 1 << ones),
            12.0,
            Anchor::Start,
        );
        rows.push(vec![
            name.to_owned(),
            N.to_string(),
            k.to_string(),
            profile_hex(&code),
            (1 << ones).to_string(),
            count.to_string(),
        ]);
        top += ROW;
    }

    for index in (0..N).step_by(16).chain([N - 1]) {
        let x = LEFT + (index as f64 + 0.5) * CELL;
        canvas.line(&[(x, top - 4.0), (x, top + 2.0)], Pen::solid(Colour::BLACK, 1.0));
        canvas.text((x, top + 16.0), &index.to_string(), 13.0, Anchor::Middle);
    }
    canvas.text((LEFT + N as f64 * CELL / 2.0, top + 40.0), "Bit index", 14.0, Anchor::Middle);
    for (x, fill, meaning) in [
        (0.0, Colour::WHITE, "Frozen"),
        (130.0, heavier, "Information"),
        (300.0, lightest, "Information, on a row of the least weight"),
    ] {
        canvas.rectangle((LEFT + x, top + 64.0), (LEFT + x + 12.0, top + 81.0), fill, grid);
        canvas.text((LEFT + x + 20.0, top + 77.0), meaning, 13.0, Anchor::Start);
    }
    Ok(Drawn { canvas, rows })
}

pub(super) const ARCHITECTURES: [(&str, Architecture); 3] = [
    ("Fano", Architecture::Fano),
    ("Stack, D = 256", Architecture::Stack(256)),
    ("List, L = 256", Architecture::List(256)),
];

pub(super) fn hardware(_: &Data) -> Result<Drawn> {
    const ROW: f64 = 24.0;
    let (code, words) = (main_code()?, WordLengths::default());
    let columns =
        ARCHITECTURES.map(|(_, architecture)| Resources::new(&code, architecture, words).rows());
    let mut rows = vec![
        ["Resource"]
            .into_iter()
            .chain(ARCHITECTURES.map(|(name, _)| name))
            .map(str::to_owned)
            .collect::<Vec<_>>(),
    ];
    for (index, (name, _)) in columns[0].iter().enumerate() {
        rows.push(
            [name.to_string()]
                .into_iter()
                .chain(columns.iter().map(|column| column[index].1.to_string()))
                .collect(),
        );
    }

    let mut canvas = Canvas::new(620.0, 56.0 + ROW * rows.len() as f64);
    let title = format!(
        "{code}, memory {}, with Q₁ = {}, Q₂ = {} and Q₃ = {} bits",
        code.generator().memory(),
        words.llr,
        words.metric,
        words.probability
    );
    canvas.text((310.0, 26.0), &title, 14.0, Anchor::Middle);
    let mut rules = vec![(0, 1.4), (1, 0.8), (rows.len(), 1.4)];
    for (index, row) in rows.iter().enumerate() {
        let baseline = 57.0 + ROW * index as f64;
        canvas.text((20.0, baseline), &row[0], 13.0, Anchor::Start);
        for (cell, x) in row[1..].iter().zip([330.0, 465.0, 600.0]) {
            canvas.text((x, baseline), cell, 13.0, Anchor::End);
        }
        if row[0].starts_with("Total") {
            rules.extend([(index, 0.8), (index + 1, 0.8)]);
        }
    }
    for (index, width) in rules {
        let y = 40.0 + ROW * index as f64;
        canvas.line(&[(16.0, y), (604.0, y)], Pen::solid(Colour::BLACK, width));
    }
    Ok(Drawn { canvas, rows })
}
