//! The classes of material in an archive of test results.

use betaline_core::distribution::Moments;
use betaline_core::updating::{ClassFit, Reading};
use rayon::prelude::*;

use super::{Readings, histogram};

#[derive(Debug, PartialEq)]
pub struct Archive {
    pub count: usize,
    pub histogram: Vec<(f64, f64, f64)>,
    /// Each class's share and moments, from the lowest mean up.
    pub classes: Vec<(f64, Moments<f64>)>,
    /// Each number of classes that gave a fit, with its BIC.
    pub trials: Vec<(usize, f64)>,
}

impl Archive {
    pub const MOST_CLASSES: usize = ClassFit::<f64>::MOST_CLASSES;

    /// Bounds are left out. `None` without two different values.
    pub fn of(readings: &Readings, most_classes: usize) -> Option<Self> {
        let exact = readings.items.iter().filter(|item| matches!(item.reading, Reading::Exactly(_)));
        let mut values: Vec<_> = exact.map(|item| item.reading.number() + 0.0).collect();
        values.sort_by(f64::total_cmp);
        let results: Vec<_> =
            values.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as f64)).collect();
        let fits: Vec<_> = (1..=most_classes)
            .into_par_iter()
            .filter_map(|classes| ClassFit::new(&results, classes))
            .collect();
        let best = fits.iter().min_by(|a, b| a.bic.total_cmp(&b.bic))?;
        Some(Self {
            count: values.len(),
            histogram: histogram(&values),
            classes: best.classes().to_vec(),
            trials: fits.iter().map(|fit| (fit.classes().len(), fit.bic)).collect(),
        })
    }
}
