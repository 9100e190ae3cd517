//! Presets for chloride ingress.

use betaline_core::distribution::Family::{self, Beta, Lognormal, Normal};

use betaline_core::model::Model;

use super::cement::Binder;
use super::{Gap, Lookup, ResistanceClass, SI_DIFFUSIVITY, Site, Variable, found, not_tabulated};

const DIFFUSIVITY_COV: f64 = 0.2;
const CONCRETE_PER_BINDER: f64 = 6.0;
const UNIT_BETA: Family<f64> = Beta { min: 0.0, max: 1.0 };
pub(super) const TABULATED: &str = "CEM I, CEM III/B and fly ash (CEM I + FA, II/A-V, II/B-V)";
const STRAUSS: &str = "Strauss et al., Table 7";
/// The grades of XD and XS: airborne salt, under water, and wet and dry in turn.
pub(super) const AIRBORNE: u8 = 1;
pub(super) const SPLASHED: u8 = 3;

const XRDS_TEST_AGE: f64 = 0.3;

pub(super) fn preset(site: &Site, input: &str) -> Lookup {
    // A class fixes the test age together with the coefficient, so it gives neither or both.
    let class = site.resistance_class().filter(|_| site.given("d_rcm").is_none());
    match (input, class) {
        ("d_ref" | "ageing" | "rh" | "stress_factor" | "environment_factor", _)
            if site.model == Model::ChlorideCracked =>
        {
            cracked(site, input)
        }
        ("d_rcm", Some(class)) => diffusivity_of_class(site, class),
        ("d_rcm", None) => diffusivity_of_mix(site),
        ("t_0", Some(_)) => found(Variable::constant(XRDS_TEST_AGE), "Andrade and Izquierdo, Table 8"),
        ("ageing", _) => ageing(site),
        ("c_s", _) => surface_content(site),
        ("delta_x", _) if site.exposure()?.grade() == SPLASHED => {
            found(Variable::new(Beta { min: 0.0, max: 50.0 }, 8.9, 5.6), STRAUSS)
        }
        ("delta_x", _) => found(Variable::constant(0.0), "Andrade and Izquierdo, Table 3.2.4"),
        ("c_crit", _) => found(Variable::new(Beta { min: 0.2, max: 2.0 }, 0.6, 0.15), "fib Bulletin 34"),
        ("temperature", _) => site.exposure().and(found(Variable::new(Normal, 8.85, 7.0), STRAUSS)),
        ("b_e", _) => found(Variable::new(Normal, 4800.0, 700.0), STRAUSS),
        _ => Err(Gap::NoPreset),
    }
}

fn cracked(site: &Site, input: &str) -> Lookup {
    let published = |value| found(Variable::constant(value), "Vořechovská et al., section 5.3");
    match input {
        "ageing" => published((3.0 * (0.55 - site.w_c(0.25, 0.55)?)).max(0.0)),
        "stress_factor" => {
            published(if site.drawing.is_in_tension.ok_or(Gap::NoPreset)? { 1.6 } else { 0.7 })
        }
        "rh" if site.exposure()?.grade() != AIRBORNE => published(100.0),
        "environment_factor" if site.exposure()?.grade() == SPLASHED => published(1.0 / 0.27),
        _ => Err(Gap::NoPreset),
    }
}

fn diffusivity(picometres_squared_per_second: f64, source: String) -> Lookup {
    found(
        Variable::with_cov(Normal, picometres_squared_per_second * 1e-12 * SI_DIFFUSIVITY, DIFFUSIVITY_COV),
        source,
    )
}

fn diffusivity_of_mix(site: &Site) -> Lookup {
    let cement = site.cement()?;
    let (values, source) = match cement.binder() {
        // The source has no value at 0.55; this one is interpolated.
        Some(Binder::Portland) => ([8.9, 10.0, 15.8, 20.4, 25.0], "fib Bulletin 34, CEM I"),
        Some(Binder::FlyAsh) => ([5.6, 6.9, 9.0, 10.9, 14.9], "fib Bulletin 34, with fly ash"),
        Some(Binder::Slag) => ([1.4, 1.9, 2.8, 3.0, 3.4], "Strauss et al., Table 8, CEM III/B"),
        _ => return Err(not_tabulated(cement, TABULATED)),
    };
    diffusivity(site.by_w_c(values)?, source.to_owned())
}

fn diffusivity_of_class(site: &Site, class: &ResistanceClass) -> Lookup {
    let exponent = match site.given("ageing") {
        Some(given) => given,
        None => ageing(site)?.variable.mean(),
    };
    let outside = || Gap::Outside {
        key: "resistance_class",
        reason: "the table starts at an ageing exponent of 0.3".to_owned(),
    };
    let highest = class.of_eurocode().diffusivity(exponent).ok_or_else(outside)?;
    diffusivity(highest, format!("Andrade and Izquierdo, Table 8, {}", class.name))
}

fn ageing(site: &Site) -> Lookup {
    let cement = site.cement()?;
    let is_airborne = site.exposure()?.grade() == AIRBORNE;
    let airborne =
        |mean| found(Variable::with_cov(UNIT_BETA, mean, 0.2), "Andrade and Izquierdo, Table 3.2.2");
    let wet = |mean, sd| found(Variable::new(UNIT_BETA, mean, sd), "fib Bulletin 34");
    match (cement.binder(), is_airborne) {
        (Some(Binder::Portland | Binder::FlyAsh), true) => airborne(0.60),
        (Some(Binder::SilicaFume), true) => airborne(0.65),
        (Some(Binder::Slag), true) => airborne(0.70),
        (Some(Binder::Portland), false) => wet(0.30, 0.12),
        (Some(Binder::FlyAsh), false) => wet(0.60, 0.15),
        (Some(Binder::Slag), false) => wet(0.45, 0.20),
        _ => Err(not_tabulated(cement, TABULATED)),
    }
}

fn surface_content(site: &Site) -> Lookup {
    match site.exposure()?.grade() {
        SPLASHED => found(Variable::new(Lognormal, 2.6, 1.2), STRAUSS),
        _ => tabulated_surface_content(site),
    }
}

pub(super) fn tabulated_surface_content(site: &Site) -> Lookup {
    let (of_concrete, table) = match site.exposure()?.grade() {
        AIRBORNE => (0.2, "3.2.4"),
        _ => match site.cement()?.binder() {
            Some(Binder::Portland | Binder::Slag) => (0.35, "3.2.1"),
            Some(Binder::FlyAsh) => (0.55, "3.2.1"),
            Some(Binder::SilicaFume) => (0.50, "3.2.1"),
            None => return Err(not_tabulated(site.cement()?, TABULATED)),
        },
    };
    found(
        Variable::with_cov(Lognormal, CONCRETE_PER_BINDER * of_concrete, 0.5),
        format!("Andrade and Izquierdo, Table {table}"),
    )
}
