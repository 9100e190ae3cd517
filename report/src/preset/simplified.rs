//! Presets for propagation and for the two rate models (Andrade and Izquierdo 2023, annexes 1 and 2).

use betaline_core::distribution::Distribution;
use betaline_core::distribution::Family::{Beta, Lognormal, Normal};
use betaline_core::distribution::Moments;
use betaline_core::model::Mechanism;

use super::cement::Binder;
use super::chloride::{self, AIRBORNE, SPLASHED};
use super::{Gap, Lookup, SI_DIFFUSIVITY, Site, Variable, XRC_FRACTILE_OVER_MEAN, found, not_tabulated};

/// In µm: on average, which for chloride is a pit of ten times that.
const CORROSION_LIMIT: f64 = 50.0;
const CRITICAL_CONTENT: f64 = 0.6;
/// The age that an XRDS class's number is for.
const CLASS_AGE: f64 = 50.0;

fn table(number: &str) -> String {
    format!("Andrade and Izquierdo, Table {number}")
}

pub(super) fn corrosion(site: &Site, input: &str) -> Lookup {
    if input == "corrosion_limit" {
        return found(Variable::constant(CORROSION_LIMIT), "Andrade and Izquierdo, section 5.1");
    }
    let grade = usize::from(site.exposure()?.grade());
    let ((mean, cov), number) = match site.mechanism() {
        Mechanism::Carbonation => ([(1.0, 0.65), (4.0, 0.65), (2.0, 0.65), (5.0, 0.9)][grade - 1], "2.2.4"),
        _ => ([(30.0, 0.6), (10.0, 0.6), (70.0, 0.9)][grade - 1], "3.2.5"),
    };
    found(Variable::with_cov(Lognormal, mean, cov), table(number))
}

/// The source's low humidity, which is the worse one, stands for XC3 and XC4.
pub(super) fn preset(site: &Site, input: &str) -> Lookup {
    match input {
        "v_co2" => match site.resistance_class() {
            Some(class) => found(
                Variable::with_cov(Lognormal, class.grade / XRC_FRACTILE_OVER_MEAN, 0.3),
                table(&format!("7, {}", class.name)),
            ),
            None => super::carbonation::preset(site, "k_nac"),
        },
        "w" => {
            let (mean, cov) = [(0.0, 0.0), (0.4, 0.062), (0.0, 0.0), (0.15, 0.65)]
                [usize::from(site.exposure()?.grade()) - 1];
            found(Variable::with_cov(Beta { min: 0.0, max: 0.5 }, mean, cov), table("2.2.1"))
        }
        "k_e" => {
            found(Variable::constant(if site.exposure()?.grade() == 2 { 0.4 } else { 1.0 }), table("2.2.2"))
        }
        "v_cl" => chloride_rate(site),
        "ageing" => ageing(site),
        "delta_x" => found(
            Variable::constant(if site.exposure()?.grade() == SPLASHED { 10.0 } else { 0.0 }),
            table("3.2.4"),
        ),
        _ => Err(Gap::NoPreset),
    }
}

fn ageing(site: &Site) -> Lookup {
    if site.exposure()?.grade() == AIRBORNE {
        return chloride::preset(site, "ageing");
    }
    let mean = match site.cement()?.binder() {
        Some(Binder::Portland) => 0.45,
        Some(Binder::FlyAsh) => 0.80,
        Some(Binder::Slag) => 0.50,
        Some(Binder::SilicaFume) => 0.40,
        None => return Err(not_tabulated(site.cement()?, chloride::TABULATED)),
    };
    found(Variable::with_cov(Beta { min: 0.0, max: 1.0 }, mean, 0.2), table("3.2.2"))
}

/// Eq. 3.2.4, with the coefficient whose 90 % fractile at 50 years is the class's number in 10⁻¹³ m²/s.
fn chloride_rate(site: &Site) -> Lookup {
    let class = site.resistance_class().ok_or(Gap::Needs("resistance_class"))?;
    let exponent = site.given("ageing").map_or_else(|| Ok(ageing(site)?.variable.mean()), Ok)?;
    let first_year = 1e-13 * SI_DIFFUSIVITY * class.grade / XRC_FRACTILE_OVER_MEAN * CLASS_AGE.powf(exponent);
    let share = CRITICAL_CONTENT / chloride::tabulated_surface_content(site)?.variable.mean();
    // 2·erfc⁻¹(share) is √2 times the normal score with half of that share above it.
    let score = Distribution::new(Normal, Moments::with_sd(0.0, 1.0))
        .map_err(|_| Gap::NoPreset)?
        .upper_quantile(share / 2.0);
    let rate = score * (2.0 * first_year).sqrt();
    found(
        Variable::with_cov(Lognormal, rate, 1.6878 * rate.powf(-0.657)),
        format!("Andrade and Izquierdo, Eqs. 3.2.4 and 3.2.6, {}", class.name),
    )
}
