//! A document as one HTML file. The template escapes all text; only our own SVG passes as markup.

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

use super::svg::svg;
use crate::RenderError;
use crate::{Block, Chart, Document, Picture, Tone};

/// The built-in template.
pub const TEMPLATE: &str = include_str!("../../templates/plan.html");
const STYLE: &str = include_str!("../../templates/plan.css");
const TONES: [(&str, Tone); 4] =
    [("neutral", Tone::Neutral), ("good", Tone::Good), ("warning", Tone::Warning), ("bad", Tone::Bad)];
/// The steps that a user's template may take for each block, and in any case, so that none runs for ever.
const FUEL: (u64, u64) = (50_000, 5_000_000);

/// A user's template in place of the built-in one.
pub struct Template(String);

impl Template {
    /// From its text, which is Jinja. It may extend the built-in one, `plan.html`.
    pub fn new(text: String) -> Result<Self, RenderError> {
        Environment::new().template_from_named_str("own.html", &text).map_err(Self::refusal)?;
        Ok(Self(text))
    }

    /// The template sees `result` under that name, beside the blocks.
    pub fn render(&self, document: &Document, result: &impl serde::Serialize) -> Result<String, RenderError> {
        let mut environment = Environment::new();
        environment.set_fuel(Some(FUEL.0 * document.blocks.len() as u64 + FUEL.1));
        environment.add_template("plan.html", TEMPLATE).map_err(RenderError::internal)?;
        // The name's ending turns escaping on, whatever the file is called.
        environment
            .render_named_str("own.html", &self.0, values(document, Value::from(Serde(result)))?)
            .map_err(Self::refusal)
    }

    fn refusal(error: minijinja::Error) -> RenderError {
        let line = error.line().filter(|_| error.name() == Some("own.html"));
        let detail = error.detail().map(|detail| format!(": {detail}")).unwrap_or_default();
        RenderError::Template { line, cause: format!("{}{detail}", error.kind()) }
    }
}

/// One file that needs no network.
pub fn html(document: &Document) -> Result<String, RenderError> {
    Environment::new()
        .render_named_str("plan.html", TEMPLATE, values(document, Value::UNDEFINED)?)
        .map_err(RenderError::internal)
}

/// The blocks alone, for a page of the caller's that has the [`style`].
pub fn fragment(document: &Document) -> Result<String, RenderError> {
    static PARSED: LazyLock<Result<Environment, minijinja::Error>> = LazyLock::new(|| {
        let mut environment = Environment::new();
        environment.add_template("plan.html", TEMPLATE).map(|()| environment)
    });
    let template = PARSED.as_ref().map_err(RenderError::internal)?.get_template("plan.html");
    let values =
        context! { is_fragment => true, blocks => document.blocks.iter().map(block).collect::<Vec<_>>() };
    template.and_then(|template| template.render(values)).map_err(RenderError::internal)
}

/// The style sheet of the built-in template.
pub fn style() -> String {
    let tone = |(name, tone): (&str, Tone)| {
        let (ink, ground) = tone.colours();
        format!(".{name} {{ --ink: {ink}; --ground: {ground}; }}\n")
    };
    [STYLE.to_owned()].into_iter().chain(TONES.map(tone)).collect()
}

fn values(document: &Document, result: Value) -> Result<Value, RenderError> {
    let blocks: Vec<_> = document.blocks.iter().map(block).collect();
    let tones: Vec<_> = TONES.into_iter().map(tone).collect();
    let chapters: Vec<_> =
        document.chapters().map(|(position, title)| context! { position, title }).collect();
    let png = document.logo.as_ref().map(png).transpose().map_err(RenderError::internal)?;
    let logo =
        png.map(|png| Value::from_safe_string(format!("data:image/png;base64,{}", STANDARD.encode(png))));
    Ok(context! {
        title => document.title.as_str(),
        subtitle => document.subtitle.as_str(),
        byline => document.byline.as_str(),
        footer => document.footer.as_str(),
        style => Value::from_safe_string(STYLE.to_owned()),
        logo,
        tones,
        chapters,
        blocks,
        result,
    })
}

fn png(picture: &Picture) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width, picture.height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.rgb)?;
    writer.finish()?;
    Ok(bytes)
}

fn block(block: &Block) -> Value {
    let Block::Charts(charts) = block else { return Value::from(Serde(block)) };
    let chart = |chart: &Chart| context! { is_wide => chart.is_wide(), svg => Value::from_safe_string(svg(&chart.drawing(), &chart.title)) };
    context! { kind => "charts", content => charts.iter().map(chart).collect::<Vec<_>>() }
}

fn tone((name, tone): (&str, Tone)) -> Value {
    let (ink, ground) = tone.colours();
    context! { name, ink => ink.to_string(), ground => ground.to_string() }
}
