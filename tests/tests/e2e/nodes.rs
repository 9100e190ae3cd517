//! The simulator's commands, and the loop between a node and `report`.

use betaline_node::frame;
use betaline_node::message::{Downlink, Uplink};
use serde_json::Value;

use crate::agreement::sensor;
use crate::support::{DECK, Desk, assert_near, example, number};

#[test]
fn a_nodes_log_gives_the_plan_the_readings_that_went_in() {
    let measured = |keys: &str| {
        format!(
            "{DECK}[[component.measurements]]\nquantity = \"carbonation_depth\"\nscope = \"spot\"\n{keys}\n"
        )
    };
    let survey = |keys: &str| format!("[[component.measurements]]\nquantity = \"cover\"\n{keys}\n");
    let desk = Desk::with(measured("file = \"d.csv\"") + &survey("values = [33, 38, \"> 45\"]"))
        .and("d.csv", "Age,Depth\n10,9\n20,12.5\n30,<20\n");
    desk.report(&["nodes", "p.toml", "-o", "."]).ok();
    assert!(desk.path("1-deck-carbonation-xc4.node").exists());
    desk.firmware_sim(&["run", "p.toml", "-o", "."]).ok();
    let direct = desk.assess("50").json();

    // A capture that starts mid-frame, and has every frame twice.
    let log = std::fs::read(desk.path("1-deck-carbonation-xc4.log")).unwrap();
    let desk = Desk::with(measured("file = \"n.log\"") + &survey("file = \"n.log\""))
        .and("n.log", [&log[3..], &log].concat());
    let beta = |result: &Value| result["components"][0]["checks"][0]["curve"][0]["beta"].clone();
    assert_near(&beta(&desk.assess("50").json()), number(&beta(&direct)), 1e-3);
}

#[test]
fn a_simulated_node_keeps_every_reading_and_warns_in_time() {
    let desk = Desk::with(DECK.replace("\"XC4\"", "[\"XC4\", \"XD3\"]").replace("= 40", "= 30"));
    for node in ["1", "2"] {
        let life = desk
            .firmware_sim(&[
                "life",
                "p.toml",
                "--node",
                node,
                "--years",
                "25",
                "--percentile",
                "1",
                "--json",
                "-o",
                ".",
            ])
            .json();
        assert_eq!(life["statuses"][10]["accepted"], life["sent"]);
        assert!(number(&life["power_cuts"]) > 5.0 && number(&life["statuses"][10]["rejected"]) > 5.0);
        assert!(number(&life["first_warning"]) < number(&life["true_life"]), "{life}");
        assert_eq!(life["unresolved"], 0);
    }
    assert_eq!(desk.read("life.html").matches("<svg").count(), 2);
}

#[test]
fn what_no_node_can_do_is_said() {
    let desk = Desk::with(format!("{DECK}[[component.measurements]]\nquantity = \"k_nac\"\nvalues = [3]"));
    assert!(desk.firmware_sim(&["run", "p.toml"]).ok().err.contains("k_nac"));
    desk.firmware_sim(&["run", example("anchor").to_str().unwrap()])
        .refused(&["no check that a node can watch"]);
    desk.firmware_sim(&["run", "p.toml", "--qemu", "--image", "p.toml"]).refused(&["not the node's image"]);
}

#[test]
fn many_histories_are_summed_up() {
    let desk = Desk::with(DECK.replace("XC4", "XC3").replace("cover = 40", "cover = 15"));
    let life = |more: &[&str]| {
        desk.firmware_sim(
            &[&["life", "p.toml", "--years", "12", "--percentile", "10", "--json"], more].concat(),
        )
        .json()
    };
    let (all, each) = (life(&["--seeds", "3"]), ["0", "1", "2"].map(|seed| life(&["--seed", seed])));
    let ended: Vec<_> = each.iter().filter(|own| number(&own["true_life"]) <= 12.0).collect();
    let late = ended
        .iter()
        .filter(|own| own["first_alarm"].as_f64().is_none_or(|age| age > number(&own["true_life"])));
    assert!(!ended.is_empty());
    assert_eq!([&all["histories"], &all["ended"], &all["alarm"]["late"]], [3, ended.len(), late.count()]);
}

#[test]
fn what_the_owner_takes_back_leaves_the_log_too() {
    let sensor = sensor(&[(10, 9), (20, 130), (30, 16)]);
    let desk = Desk::with(format!("{DECK}{sensor}"));
    desk.firmware_sim(&["run", "p.toml", "-o", "."]).ok();
    let log = "1-deck-carbonation-xc4.log";
    desk.firmware_sim(&["amend", "--log", log, "--take-back", "7", "-o", "fix.node"])
        .refused(&["no reading 7", "from 1 to 3"]);
    assert!(
        desk.firmware_sim(&["amend", "--log", log, "--take-back", "2", "-o", "fix.node"])
            .ok()
            .err
            .contains("130")
    );
    let mut message = std::fs::read(desk.path("fix.node")).unwrap();
    let Ok(Downlink::Amend(amendment)) = frame::decode(message.split_last_mut().unwrap().1) else { panic!() };
    let answer = frame::encode(&Uplink::Amended(amendment), &mut [0; 256]).unwrap().to_vec();
    let amended = [std::fs::read(desk.path(log)).unwrap(), answer].concat();
    let desk = desk.and(log, amended);
    let read = desk.report(&["readings", log, "--quantity", "carbonation_depth"]).ok().out;
    assert!(read.contains("took back: 1") && !read.contains("130"), "{read}");
}
