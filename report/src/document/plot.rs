//! Draws a chart as shapes. All words stand outside the plot, so that none can cover a curve.

use super::axis::Axis;
use super::{Anchor, Chart, Colour, Drawing, Font, Mark, Pen, Shape, Spot};
use crate::number::significant;

const WIDTH: f64 = 243.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = TOP + 122.0;
const RIGHT: f64 = WIDTH - 9.0;
const TITLE: Font = Font::bold(8.5);
const LABEL: Font = Font::regular(7.5);
const KEY_WIDTH: f64 = 16.0;
const DOT: f64 = 1.3;
const LEGEND_ROW: f64 = 11.0;

struct Frame {
    x: Axis,
    y: Axis,
    left: f64,
}

impl Chart {
    pub fn drawing(&self) -> Drawing {
        let extent: Vec<_> = self.layers.iter().flat_map(|layer| layer.mark.extent()).collect();
        let x = Axis::spanning(extent.iter().map(|spot| spot.0));
        // The headroom keeps a limit off the edge of the plot.
        let y = Axis::spanning(extent.iter().map(|spot| 1.03 * spot.1)).rounded();
        let frame = Frame {
            x,
            y,
            left: y.ticks().map(|tick| LABEL.width(&tick_label(tick))).fold(0.0, f64::max) + 6.0,
        };

        let mut shapes = vec![Shape::text(
            (0.0, 10.0),
            TITLE.shortened(&self.title, WIDTH),
            TITLE,
            Colour::INK,
            Anchor::Start,
        )];
        shapes.extend(frame.grid());
        shapes.extend(self.layers.iter().flat_map(|layer| frame.shapes(&layer.mark)));
        shapes.push(Shape::Line(
            vec![(frame.left, TOP), (frame.left, BOTTOM), (RIGHT, BOTTOM)],
            Pen::solid(Colour::MUTED, 0.6),
        ));
        shapes.push(label((frame.left.midpoint(RIGHT), BOTTOM + 21.0), &self.x_title, Anchor::Middle));
        let height = self.legend(BOTTOM + 32.0, &mut shapes);
        Drawing { width: WIDTH, height, shapes }
    }

    /// Gives where it ends.
    fn legend(&self, mut middle: f64, shapes: &mut Vec<Shape>) -> f64 {
        let mut left = 0.0;
        for (mark, name) in self.layers.iter().filter_map(|layer| Some((&layer.mark, layer.name.as_ref()?))) {
            let name = LABEL.shortened(name, WIDTH - KEY_WIDTH - 8.0);
            // A browser may have only a wider font.
            let width = KEY_WIDTH + 4.0 + 1.06 * LABEL.width(&name);
            if left > 0.0 && left + width > WIDTH {
                (left, middle) = (0.0, middle + LEGEND_ROW);
            }
            shapes.push(key(mark).moved((left, middle)));
            shapes.push(label((left + KEY_WIDTH + 4.0, middle + 2.6), &name, Anchor::Start));
            left += width + 8.0;
        }
        middle + 0.7 * LEGEND_ROW
    }
}

fn tick_label(tick: f64) -> String {
    significant(tick, 4)
}

fn label(at: Spot, text: &str, anchor: Anchor) -> Shape {
    Shape::text(at, text, LABEL, Colour::INK, anchor)
}

/// A sample of the mark, to the right of the origin.
fn key(mark: &Mark) -> Shape {
    let middle = KEY_WIDTH / 2.0;
    match *mark {
        Mark::Curve(_, pen) | Mark::Horizontal(_, pen) => {
            Shape::Line(vec![(0.0, 0.0), (KEY_WIDTH, 0.0)], pen)
        }
        Mark::Vertical(_, pen) => Shape::Line(vec![(middle, -4.5), (middle, 4.5)], pen),
        Mark::Dots(_, colour) => Shape::disc((middle, 0.0), DOT, colour),
        Mark::Band(_, colour) | Mark::Bars(_, colour) => {
            Shape::rectangle((0.0, -3.5), KEY_WIDTH, 7.0, colour)
        }
        Mark::Marker(_, colour) => Shape::disc((middle, 0.0), 2.8, colour),
    }
}

impl Frame {
    fn place(&self, (x, y): Spot) -> Spot {
        (self.left + self.x.share(x) * (RIGHT - self.left), BOTTOM - self.y.share(y) * (BOTTOM - TOP))
    }

    fn line(&self, spots: &[Spot], pen: Pen) -> Shape {
        Shape::Line(spots.iter().map(|&spot| self.place(spot)).collect(), pen)
    }

    fn grid(&self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for tick in self.y.ticks() {
            shapes.extend(self.shapes(&Mark::Horizontal(tick, Pen::solid(Colour::RULE, 0.4))));
            shapes.push(label(
                (self.left - 4.0, self.place((0.0, tick)).1 + 2.6),
                &tick_label(tick),
                Anchor::End,
            ));
        }
        for tick in self.x.ticks() {
            let x = self.place((tick, 0.0)).0;
            shapes.push(Shape::Line(vec![(x, BOTTOM), (x, BOTTOM + 2.5)], Pen::solid(Colour::MUTED, 0.6)));
            shapes.push(label((x, BOTTOM + 11.0), &tick_label(tick), Anchor::Middle));
        }
        shapes
    }

    fn shapes(&self, mark: &Mark) -> Vec<Shape> {
        match *mark {
            Mark::Curve(ref spots, pen) => {
                let piece = |spots: &[Spot]| match *spots {
                    [] => None,
                    [only] => Some(Shape::disc(self.place(only), pen.width, pen.colour)),
                    _ => Some(self.line(spots, pen)),
                };
                spots.split(|spot| !spot.1.is_finite()).filter_map(piece).collect()
            }
            Mark::Band(ref spans, colour) => {
                let outline = spans
                    .iter()
                    .map(|&(x, low, _)| (x, low))
                    .chain(spans.iter().rev().map(|&(x, _, high)| (x, high)));
                vec![Shape::Area(outline.map(|spot| self.place(spot)).collect(), colour)]
            }
            Mark::Bars(ref bars, colour) => {
                let outlines = bars
                    .iter()
                    .filter(|bar| bar.2 > 0.0)
                    .map(|&(from, to, height)| [(from, 0.0), (from, height), (to, height), (to, 0.0)]);
                let bar = |outline: [Spot; 4]| {
                    [
                        Shape::Area(outline.map(|spot| self.place(spot)).into(), colour),
                        self.line(&outline, Pen::solid(Colour::ACCENT, 0.5)),
                    ]
                };
                outlines.flat_map(bar).collect()
            }
            Mark::Dots(ref spots, colour) => {
                spots.iter().map(|&spot| Shape::disc(self.place(spot), DOT, colour)).collect()
            }
            Mark::Horizontal(y, pen) => vec![self.line(&[(self.x.low, y), (self.x.high, y)], pen)],
            Mark::Vertical(x, pen) => vec![self.line(&[(x, self.y.low), (x, self.y.high)], pen)],
            Mark::Marker(spot, colour) => vec![
                Shape::disc(self.place(spot), 3.8, Colour::PAPER),
                Shape::disc(self.place(spot), 2.8, colour),
            ],
        }
    }
}
