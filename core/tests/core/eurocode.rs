//! Every cell of the cover tables, column by column, as Andrade and Izquierdo (2023) print them.

use betaline_core::decision::eurocode::*;

const XRC: [f32; 8] = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
const XRDS: [f32; 10] = [0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0];

fn cell(exposure: &str, class: Class, life: f64, stainless: Option<u8>) -> Result<Cell, CoverError> {
    Cell::new(Exposure::from_name(exposure).unwrap(), class, life, stainless)
}

fn classes(exposure: &str) -> Vec<Class> {
    if exposure.starts_with("XC") { XRC.map(Class::Xrc).into() } else { XRDS.map(Class::Xrds).into() }
}

fn column(exposure: &str, classes: &[Class], life: f64, stainless: Option<u8>) -> String {
    let cover = |&class| cell(exposure, class, life, stainless).unwrap().recommended();
    classes
        .iter()
        .map(cover)
        .map(|cover| cover.map_or("-".to_owned(), |mm| mm.to_string()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn structural_classes() {
    for (exposures, covers) in [
        ("X0", "10 10 10 10 15 20"),
        ("XC1", "10 10 10 15 20 25"),
        ("XC2 XC3", "10 15 20 25 30 35"),
        ("XC4", "15 20 25 30 35 40"),
        ("XD1 XS1", "20 25 30 35 40 45"),
        ("XD2 XS2", "25 30 35 40 45 50"),
        ("XD3 XS3", "30 35 40 45 50 55"),
    ] {
        for exposure in exposures.split(' ') {
            assert_eq!(
                column(exposure, &[1, 2, 3, 4, 5, 6].map(Class::Structural), 50.0, None),
                covers,
                "{exposure}"
            );
        }
    }
}

#[test]
fn resistance_classes() {
    for (exposures, for_50, for_100) in [
        ("XC1", "10 10 10 10 10 15 15 15", "10 10 15 15 20 25 25 30"),
        ("XC2", "10 10 10 15 15 20 25 25", "10 10 15 20 25 30 35 40"),
        ("XC3", "10 10 15 20 25 25 35 40", "10 15 25 30 35 45 55 60"),
        ("XC4", "10 10 15 20 25 30 40 45", "10 15 25 30 40 45 55 60"),
        ("XS1 XD1", "20 20 25 25 30 30 35 40 45 50", "20 25 30 30 35 40 45 50 55 65"),
        ("XS2 XD2", "20 25 30 35 40 50 60 65 75 80", "30 35 40 45 50 60 70 80 - -"),
        ("XS3 XD3", "30 35 40 45 55 60 70 - - -", "40 45 50 55 65 80 - - - -"),
    ] {
        for exposure in exposures.split(' ') {
            assert_eq!(
                [50.0, 100.0].map(|life| column(exposure, &classes(exposure), life, None)),
                [for_50, for_100],
                "{exposure}"
            );
        }
    }
}

#[test]
fn stainless_steels() {
    let none = "0 0 0 0 0 0 0 0";
    for (exposures, columns) in [
        ("XC1 XC2", [none; 4]),
        ("XC3", ["0 0 0 0 0 15 15 15", none, none, none]),
        ("XC4", ["15 15 15 15 15 20 20 20", none, none, none]),
        (
            "XD1 XS1",
            [
                "10 20 20 25 25 35 35 35 45 45",
                "0 10 10 15 15 25 25 25 35 35",
                "0 0 0 10 10 15 15 15 25 25",
                "0 0 0 0 0 0 0 0 15 15",
            ],
        ),
        (
            "XD2 XD3 XS2 XS3",
            [
                "15 25 25 35 35 50 50 50 65 65",
                "10 20 20 30 30 40 40 40 50 50",
                "10 15 15 20 20 30 30 30 40 40",
                "0 0 0 10 10 20 20 20 30 30",
            ],
        ),
    ] {
        for (exposure, (steel, covers)) in
            exposures.split(' ').flat_map(|name| (1..).zip(columns).map(move |it| (name, it)))
        {
            assert_eq!(column(exposure, &classes(exposure), 50.0, Some(steel)), covers, "{exposure} {steel}");
            let longer: Vec<_> =
                covers.split(' ').map(|mm| (mm.parse::<u8>().unwrap() + 10).to_string()).collect();
            assert_eq!(column(exposure, &classes(exposure), 100.0, Some(steel)), longer.join(" "));
        }
    }
    let both = [("XC4", Class::Xrc(4.0)), ("XD3", Class::Xrds(3.0))]
        .map(|(name, class)| cell(name, class, 50.0, Some(2)).unwrap());
    assert_eq!(Cover::<f64>::new(&both, &[], Additions::default()).unwrap().durability, 50.0);
}

#[test]
fn a_test_result_earns_the_class_whose_limit_it_keeps() {
    // Both tables follow from the class numbers, which are 90 % fractiles with a CoV of 0.3.
    for (row, grade) in XRC.into_iter().enumerate() {
        let limit = (f64::from(grade) / 1.385 * 100.0).round() / 100.0;
        assert_eq!(Class::earned_by_rate(limit), Some(Class::Xrc(grade)));
        assert_eq!(Class::earned_by_rate(limit + 0.015), XRC.get(row + 1).copied().map(Class::Xrc));
    }
    for (row, grade) in XRDS.into_iter().enumerate() {
        for ageing in [0.3, 0.4, 0.5, 0.6] {
            let limit = Class::Xrds(grade).diffusivity(ageing + 0.05).unwrap();
            let derived = 0.0722 * f64::from(grade) * (50.0f64 / 0.3).powf(ageing);
            assert!((limit - derived).abs() < 0.005 + 0.004 * derived, "{grade} {ageing}");
            assert_eq!(Class::earned_by_diffusivity(limit, ageing), Some(Class::Xrds(grade)));
            assert_eq!(
                Class::earned_by_diffusivity(1.01 * limit, ageing),
                XRDS.get(row + 1).copied().map(Class::Xrds)
            );
        }
    }
    assert_eq!(Class::earned_by_diffusivity(0.1, 0.29), None);
}

#[test]
fn what_is_outside_the_tables_is_rounded_to_the_safe_side_or_refused() {
    assert_eq!(cell("XC4", Class::Xrc(3.5), 51.0, None), cell("XC4", Class::Xrc(4.0), 100.0, None));
    assert_eq!(cell("XC4", Class::Xrc(4.0), 101.0, None), Err(CoverError::Life));
    assert_eq!(cell("XC4", Class::Xrc(7.5), 50.0, None), Err(CoverError::Class));
    assert_eq!(cell("XD1", Class::Xrc(4.0), 50.0, None), Err(CoverError::Mechanism));
    assert_eq!(cell("XD1", Class::Structural(4), 50.0, Some(1)), Err(CoverError::Editions));
    let mixed = [
        cell("XC4", Class::Xrc(4.0), 50.0, None).unwrap(),
        cell("XD1", Class::Structural(4), 50.0, None).unwrap(),
    ];
    assert_eq!(Cover::<f64>::new(&mixed, &[], Additions::default()), Err(CoverError::Editions));
}

#[test]
fn additions_bond_and_an_annex_enter_the_cover() {
    let own = cell("XC4", Class::Xrc(4.0), 50.0, None).unwrap();
    let nominal = |change, bond, annex: &[_]| {
        let mut additions = Additions::default();
        (additions.change, additions.bond) = (change, bond);
        Cover::<f64>::new(&[own], annex, additions).map(|cover| cover.nominal)
    };
    assert_eq!(
        [nominal(5.0, 0.0, &[]), nominal(5.0, 32.0, &[]), nominal(-20.0, 0.0, &[])],
        [Ok(40.0), Ok(42.0), Ok(20.0)]
    );
    assert_eq!(
        [Some(35.0), None].map(|cover| nominal(0.0, 0.0, &[(own, cover)])),
        [Ok(45.0), Err(CoverError::NotAllowed(own))]
    );
}

#[test]
fn the_structural_class_follows_table_4_3n() {
    let strengths = [30.0, 30.0, 35.0, 35.0, 40.0, 40.0, 40.0, 45.0, 40.0, 45.0, 45.0];
    for (&name, enough) in Exposure::NAMES.iter().zip(strengths) {
        let exposure = Exposure::from_name(name).unwrap();
        let classes = [
            (50.0, None, false, false),
            (51.0, Some(enough - 1.0), false, false),
            (100.0, Some(enough), false, false),
            (50.0, None, true, false),
            (50.0, Some(enough), true, true),
        ]
        .map(|(life, f_ck, is_slab, is_controlled)| {
            Class::structural(exposure, life, f_ck, is_slab, is_controlled).to_string()
        });
        assert_eq!(classes, ["S4", "S6", "S5", "S3", "S1"], "{name}");
    }
}
