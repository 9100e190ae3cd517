//! `firmware-sim run`: a project's readings through a node for each durability check.

use betaline_console::{print, tell, write_files};
use betaline_document::{Block, Cell, Document, Table, terminal};
use betaline_engine::Error;
use betaline_engine::node::NodeSetup;
use betaline_engine::number;
use betaline_node::message::{Downlink, Figure, Status, Uplink};
use serde_json::{Value, json};

use crate::arguments::Run;
use crate::host::Host;
use crate::link::{Link, Wire};
use crate::qemu::Qemu;
use crate::words;
use crate::words::optional;

struct Replay<'a> {
    node: &'a NodeSetup,
    status: Status,
    curve: Vec<(f64, Figure)>,
    warnings: Vec<String>,
    log: Vec<u8>,
}

pub fn run(nodes: &[NodeSetup], arguments: &Run) -> Result<(), Error> {
    let mut replays = Vec::new();
    for node in nodes {
        let every_year = || (1..=node.config.design_life as u32).map(f64::from).collect();
        let ages: Vec<_> =
            if arguments.years.is_empty() && arguments.json { every_year() } else { arguments.years.clone() };
        let replay = if arguments.qemu {
            tell(&format!("{}:", node.title()));
            let (replay, mut qemu) = replay(node, Qemu::start(&arguments.emulator, true)?, &ages)?;
            qemu.costs().map(|_| replay)?
        } else {
            replay(node, Host::new()?, &ages)?.0
        };
        replay.warnings.iter().for_each(|warning| tell(&format!("warning: {}: {warning}", node.title())));
        replays.push(replay);
    }
    if let Some(folder) = &arguments.output {
        let names: Vec<_> = nodes
            .iter()
            .enumerate()
            .map(|(position, node)| format!("{}.log", node.file_stem(position)))
            .collect();
        write_files(
            folder,
            &names
                .iter()
                .zip(&replays)
                .map(|(name, replay)| (name.as_str(), replay.log.as_slice()))
                .collect::<Vec<_>>(),
        )?;
    }
    print(&if arguments.json {
        format!("{:#}\n", as_json(&replays))
    } else {
        terminal(&as_document(&replays))
    })
}

fn replay<'a, W: Wire>(node: &'a NodeSetup, wire: W, ages: &[f64]) -> Result<(Replay<'a>, W), Error> {
    let (mut link, mut warnings) =
        (Link::open(wire, &node.config)?.0, Vec::from_iter(node.warnings.iter().map(ToString::to_string)));
    for &observation in &node.observations {
        if let Uplink::Rejected { reason, .. } = link.observe(observation, true)? {
            warnings.push(format!(
                "A reading of {:?} at {} was rejected: {reason}.",
                observation.quantity,
                number::years_with_unit(observation.minute.age().into())
            ));
        }
    }
    warnings.dedup();
    let status = link.status(&Downlink::Tick(node.started))?;
    warnings.extend(status.conflict.then(|| "The readings contradict the model.".to_owned()));
    let curve = ages.iter().map(|&age| link.ask(age).map(|beta| (age, beta))).collect::<Result<_, _>>()?;
    Ok((Replay { node, status, curve, warnings, log: link.log }, link.wire))
}

fn as_json(replays: &[Replay]) -> Value {
    let point = |&(age, beta): &(f64, Figure)| {
        let mut point = json!({ "year": if age.fract() == 0.0 { optional(Some(age)) } else { age.into() }, "beta": optional(words::value(beta)) });
        if words::value(beta).is_none() {
            point["note"] = words::index(beta).into();
        }
        point
    };
    let check = |Replay { node, status, curve, warnings, .. }: &Replay| {
        json!({
            "name": node.check,
            "model": node.config.model().name(),
            "target_beta": optional(Some(node.config.target.into())),
            "status": words::status(status),
            "curve": curve.iter().map(point).collect::<Value>(),
            "warnings": warnings,
        })
    };
    let component = |own: &[Replay]| json!({ "name": own[0].node.component, "checks": own.iter().map(check).collect::<Value>() });
    json!({ "format": 1, "components": replays.chunk_by(|a, b| a.node.component == b.node.component).map(component).collect::<Value>() })
}

fn as_document(replays: &[Replay]) -> Document {
    let mut table = Table::new([
        "Node",
        ">Readings",
        ">Age",
        ">β now",
        ">β at design life",
        ">Years left",
        ">Inspect in",
        "Alarm",
    ]);
    for Replay { node, status, .. } in replays {
        let cells = [
            node.title(),
            status.accepted.to_string(),
            number::years(status.minute.age().into()),
            words::index(status.beta),
            words::index(status.beta_at_design_life),
            words::years(status.remaining_life),
            number::years(status.next_inspection.into()),
            words::alarm(status.alarm).to_owned(),
        ];
        table.row(cells.map(Cell::from));
    }
    let mut document = Document::default();
    document.push(Block::Table(table));
    for Replay { node, curve, .. } in replays.iter().filter(|replay| !replay.curve.is_empty()) {
        let points: Vec<_> = curve
            .iter()
            .map(|&(age, beta)| format!("{} at {}", words::index(beta), number::plain(age)))
            .collect();
        document.paragraph(format!("{}: β is {} years.", node.title(), number::list(points, "and")));
    }
    document
}
