//! A document as one HTML file. The template escapes all text; only our own SVG passes as markup.

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::svg::svg;
use crate::Error;
use crate::document::{Block, Document, Tone};

const TEMPLATE: &str = include_str!("../../templates/plan.html");
const STYLE: &str = include_str!("../../templates/plan.css");

pub fn html(document: &Document) -> Result<String, Error> {
    let blocks: Vec<_> = document.blocks.iter().map(block).collect();
    let tones: Vec<_> = [Tone::Neutral, Tone::Good, Tone::Warning, Tone::Bad].into_iter().map(tone).collect();
    let values = context! {
        title => document.title.as_str(),
        subtitle => document.subtitle.as_str(),
        footer => document.footer.as_str(),
        style => Value::from_safe_string(STYLE.to_owned()),
        tones,
        blocks,
    };
    Environment::new().render_named_str("plan.html", TEMPLATE, values).map_err(Error::internal)
}

fn block(block: &Block) -> Value {
    let Block::Charts(charts) = block else { return Value::from(Serde(block)) };
    let content: Vec<_> =
        charts.iter().map(|chart| Value::from_safe_string(svg(&chart.drawing(), &chart.title))).collect();
    context! { kind => "charts", content }
}

fn tone(tone: Tone) -> Value {
    let (ink, ground) = tone.colours();
    context! { name => Value::from(Serde(tone)), ink => ink.to_string(), ground => ground.to_string() }
}
