//! What a chart shows, in the units of its data. `plot` draws it.

use super::{Colour, Pen, Spot};

#[derive(Debug)]
pub struct Chart {
    /// Names the vertical axis too.
    pub title: String,
    pub x_title: String,
    /// From the back to the front.
    pub layers: Vec<Layer>,
}

#[derive(Debug)]
pub struct Layer {
    pub mark: Mark,
    /// Its entry in the legend, if it has one.
    pub name: Option<String>,
}

#[derive(Debug)]
pub enum Mark {
    /// A value that is not finite leaves a gap.
    Curve(Vec<Spot>, Pen),
    /// Each x with the low and the high value.
    Band(Vec<(f64, f64, f64)>, Colour),
    Horizontal(f64, Pen),
    Vertical(f64, Pen),
    /// Each with its two ends and its height.
    Bars(Vec<(f64, f64, f64)>, Colour),
    Dots(Vec<Spot>, Colour),
    /// A point to notice.
    Marker(Spot, Colour),
}

impl Mark {
    pub fn named(self, name: impl Into<String>) -> Layer {
        Layer { mark: self, name: Some(name.into()) }
    }

    /// The points that the axes must reach; a coordinate that does not matter is 0.
    pub(super) fn extent(&self) -> Vec<Spot> {
        match self {
            Self::Curve(spots, _) | Self::Dots(spots, _) => spots.clone(),
            Self::Bars(bars, _) => {
                bars.iter().flat_map(|&(from, to, height)| [(from, height), (1.03 * to, height)]).collect()
            }
            Self::Band(spans, _) => spans.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).collect(),
            Self::Horizontal(y, _) => vec![(0.0, *y)],
            Self::Vertical(x, _) => vec![(1.02 * x, 0.0)],
            Self::Marker(spot, _) => vec![*spot],
        }
    }
}
