//! Presets for both carbonation models.

use betaline_core::distribution::Family::{Lognormal, Normal, WeibullMax};

use super::cement::Binder;
use super::{Gap, Lookup, SI_DIFFUSIVITY, Site, Variable, XRC_FRACTILE_OVER_MEAN, found, not_tabulated};

const RATE_COV: f64 = 0.3;

pub(super) fn preset(site: &Site, input: &str) -> Lookup {
    let climate = |value: f64| {
        found(Variable::constant(value), format!("Strauss et al., Table 5, {}", site.exposure()?.name()))
    };
    let is_unsheltered = || Ok(site.exposure()?.grade() == 4);
    match input {
        "k_nac" => natural_rate(site),
        "r_acc" => accelerated_resistance(site),
        "rh" => match site.exposure()?.grade() {
            1 => climate(65.0),
            2 => climate(90.0),
            _ => {
                let outdoors = Variable::new(WeibullMax { max: 493.26 }, 76.3, 12.9);
                found(
                    outdoors.and_then(|humidity| humidity.truncated(0.0, 100.0)),
                    "Strauss et al., Figure 4",
                )
            }
        },
        "time_of_wetness" => climate(if is_unsheltered()? { 0.2 } else { 0.0 }),
        "driving_rain" => climate(if is_unsheltered()? { 0.1 } else { 0.0 }),
        "co2" => site
            .exposure()
            .and(found(Variable::new(Normal, 0.042, 0.0042), "Strauss et al., Table 6 and Figure 4")),
        "co2_mass" => {
            site.exposure().and(found(Variable::with_cov(Normal, 8e-4, 0.12), "Vořechovská et al., Table 1"))
        }
        "b_c" => found(Variable::new(Normal, -0.567, 0.024), "Strauss et al., Figure 4"),
        "b_w" => found(Variable::new(Normal, 0.446, 0.163), "Strauss et al., Figure 4"),
        "k_t" => found(Variable::new(Normal, 1.25, 0.35), "Strauss et al., Figure 4"),
        "eps_t" => found(Variable::new(Normal, 315.5, 48.0), "Strauss et al., Figure 4"),
        _ => Err(Gap::NoPreset),
    }
}

fn natural_rate(site: &Site) -> Lookup {
    if let Some(class) = site.resistance_class() {
        let rate = Variable::with_cov(Lognormal, class.grade / XRC_FRACTILE_OVER_MEAN, RATE_COV);
        return found(rate, format!("Andrade and Izquierdo, Table 7, {}", class.name));
    }
    // The table's best class for the cement, the highest w/c of that class, and that of its last class.
    let cement = site.cement()?;
    let (best_class, first_limit, last_limit) = match cement.group() {
        "I" | "II/A" => (2.0, 0.45, 0.65),
        "II/B" | "III/A" => (2.0, 0.40, 0.65),
        "III/B" => (3.0, 0.40, 0.60),
        _ => return Err(not_tabulated(cement, "CEM I, II/A, II/B, III/A and III/B")),
    };
    let steps = ((site.w_c(0.40, last_limit)? - first_limit) / 0.05 - 1e-6).ceil().max(0.0);
    let source =
        format!("Strauss et al., Table 4, {}, w/c up to {:.2}", cement.name, first_limit + 0.05 * steps);
    found(Variable::with_cov(Normal, best_class + steps - 0.5, RATE_COV), source)
}

fn accelerated_resistance(site: &Site) -> Lookup {
    let cement = site.cement()?;
    // In 10⁻¹¹ (m²/s)/(kg/m³).
    let mean = site.by_w_c(match cement.binder() {
        Some(Binder::Portland) => [3.1, 5.2, 6.8, 9.8, 13.4],
        Some(Binder::Slag) => [8.3, 16.9, 26.6, 44.3, 80.0],
        _ => return Err(not_tabulated(cement, "CEM I and III/B")),
    })?;
    let unit = 1e-11 * SI_DIFFUSIVITY;
    found(
        Variable::new(Normal, mean * unit, 0.69 * mean.powf(0.78) * unit),
        format!("fib Bulletin 34, {}", cement.name),
    )
}
