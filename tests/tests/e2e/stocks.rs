//! `report batch`.

use std::fs;

use crate::support::{DECK, Desk, assert_near, first_component, in_repository, run};

const FILES: [&str; 3] = ["stock.csv", "stock.xlsx", "stock.html"];

fn with_stock(more_rows: &str) -> Desk {
    let desk = Desk::new();
    desk.report(&["init", "stock"]).ok();
    let table = desk.read("stock.csv") + more_rows;
    desk.and("stock.csv", table)
}

fn column(desk: &Desk, heading: &str) -> Vec<String> {
    let mut csv = csv::Reader::from_path(desk.path("stock/stock.csv")).unwrap();
    let at = csv.headers().unwrap().iter().position(|own| own == heading).unwrap();
    csv.records().map(|row| row.unwrap()[at].to_owned()).collect()
}

#[test]
fn a_row_and_a_project_file_have_the_life_that_assess_gives() {
    let thin = DECK.replace("cover = 40", "cover = 25");
    let life = &first_component(&thin)["service_life"];
    let table = "Component;Exposure;Cement;w/c;Cover (cm)\nDeck;XC4;CEM III/B;0,45;2,5";
    let desk = Desk::with(thin).and("t.csv", table);
    for arguments in [&["batch", "t.csv", "--design-life", "50"][..], &["batch", "p.toml"], &["batch", "."]] {
        desk.report(arguments).ok();
        assert_near(life, column(&desk, "service_life")[0].parse().unwrap(), 1e-3);
    }
    assert_eq!(desk.report(&["batch", "p.toml", "--strict"]).status, 3);
    desk.report(&["batch", "t.csv"]).refused(&["t.csv", "design_life"]);
}

#[test]
fn the_ranking_goes_by_remaining_life() {
    let desk = with_stock("");
    desk.report(&["batch", "stock.csv", "--date", "2027"]).ok();
    let remaining: Vec<f64> =
        column(&desk, "remaining_life").iter().map(|years| years.parse().unwrap_or(f64::MAX)).collect();
    assert!(remaining.len() == 8 && remaining.is_sorted() && remaining[2] == 0.0 && remaining[3] > 0.0);
    assert!(desk.read("stock/stock.html").contains("Inspections due each year"));
    let from_workbook = desk.report(&["readings", "stock/stock.xlsx", "--column", "age", "--json"]).json();
    assert_eq!(from_workbook["count"], 8);
}

#[test]
fn a_bad_row_is_placed_and_the_rest_go_on() {
    let desk =
        with_stock("Quay,Wall,1987,100,XQ9,CEM I,0.45,50\n=cmd(),<script>,1987,100,XC1,CEM I,0.45,50\n");
    let run = desk.report(&["batch", "stock.csv"]);
    assert!(run.status == 1 && run.err.contains("stock.csv, line 11, column `exposure`"), "{}", run.err);
    let structures = column(&desk, "structure");
    assert!(structures.len() == 9 && structures.contains(&"'=cmd()".to_owned()));
    let html = desk.read("stock/stock.html");
    assert!(html.contains("line 11") && html.contains("&lt;script&gt;") && !html.contains("<script"));
}

#[test]
fn merged_shards_and_one_thread_give_the_bytes_of_the_single_run() {
    let desk = with_stock("Quay,Wall,1987,100,XQ9,CEM I,0.45,50\n");
    let batch = |more: &[&str]| desk.command(&[&["batch", "stock.csv", "--date", "2027"], more].concat());
    let mut alone = batch(&["-o", "alone"]);
    alone.env("RAYON_NUM_THREADS", "1");
    assert_eq!([run(alone).status, run(batch(&[])).status], [1, 1]);
    for shard in ["3/3", "1/3"] {
        run(batch(&["--shard", shard, "-o", "parts"]));
    }
    let merge = || desk.report(&["batch", "--merge", "parts", "-o", "merged"]);
    merge().refused(&["missing: 2"]);
    desk.report(&["batch", "stock.csv", "--date", "2030", "--shard", "2/3", "-o", "parts"]);
    merge().refused(&["another run"]);
    run(batch(&["--shard", "2/3", "-o", "parts"]));
    assert_eq!(merge().status, 1);
    let [single, alone, merged] = ["stock", "alone", "merged"]
        .map(|folder| FILES.map(|file| fs::read(desk.path(folder).join(file)).unwrap()));
    assert!(single == alone && single == merged);
}

#[test]
fn a_table_from_another_program_is_read_and_a_gap_names_its_column() {
    let table = b"name,built,design_life,exposure,cement,w_c,cover\nS\xfcdbr\xfccke,1998.0,50.0,XC4,CEM I,0.5,40.0\nWall,,50,XC4,CEM I,,40";
    let desk = Desk::new().and("t.csv", table);
    let err = desk.report(&["batch", "t.csv"]).err;
    assert!(
        ["windows-125", "line 3", "give the row a fitting `w_c`"].iter().all(|part| err.contains(part)),
        "{err}"
    );
    assert_eq!(column(&desk, "component"), ["Südbrücke"]);
}

#[test]
fn an_old_row_needs_no_mix_and_its_notes_say_what_was_guessed_or_left_out() {
    let table = "name,built,exposure,concrete,cover,zone\nPier,1962,XC4,B300,30,North\nWall,1962,XC4,,30,";
    let desk = Desk::new().and("t.csv", table);
    desk.report(&["batch", "t.csv", "--design-life", "100", "--date", "2027"]).ok();
    let notes = column(&desk, "notes").concat();
    assert!(
        ["from the strength B300", "from the year 1962", "`zone`"].iter().all(|part| notes.contains(part)),
        "{notes}"
    );
}

#[test]
fn a_row_takes_additions_in_one_column_or_in_several() {
    let table = "name,exposure,cement,additions,fly_ash,w_c,cover,zone\nA,XS3,CEM I,25% FA,-,0.4,60,tidal/splash\n\
        B,XS3,CEM I,n/a,25,0.4,60,intertidal\nC,XS3,CEM I + 25% FA,,,0.4,60,tidal";
    let desk = Desk::new().and("t.csv", table);
    desk.report(&["batch", "t.csv", "--design-life", "50"]).ok();
    let betas = column(&desk, "beta");
    assert!(betas.len() == 3 && betas.iter().all(|beta| *beta == betas[0]), "{betas:?}");
}

#[test]
fn a_column_that_an_owner_uses_for_something_else_is_left_out_with_a_note() {
    let table = "name,exposure,cement,w_c,cover,slag,additions,concrete tested,target_beta\n\
                 A,XC4,CEM I,0.5,30,yes,Extension 1985,2019,high\nB,XC4,CEM I,0.5,30,,,,";
    let desk = Desk::new().and("t.csv", table);
    desk.report(&["batch", "t.csv", "--design-life", "50"]).ok();
    let (lives, notes) = (column(&desk, "service_life"), column(&desk, "notes"));
    assert_eq!(lives[0], lives[1]);
    assert_eq!(notes[0].matches("is left out").count(), 4, "{notes:?}");
}

#[test]
fn a_section_that_would_crush_is_not_met_in_a_stock_either() {
    let slab = std::fs::read_to_string(in_repository("tests/readings/strong-cores.toml")).unwrap();
    let slab = slab.split("[[component.measurements]]").next().unwrap();
    let desk = Desk::with(slab.replace("steel_area = ", "steel_area = 7000\n# "));
    assert_eq!(desk.assess("50").json()["components"][0]["verdict"], "unknown");
    desk.report(&["batch", "p.toml", "-o", "."]).ok();
    assert!(desk.read("stock.csv").contains(",unknown,") && desk.read("stock.csv").contains("would crush"));
}

#[test]
fn a_measured_front_is_never_dropped_into_met() {
    let table = "name,built,design_life,exposure,cement,w_c,cover,carbonation_depth,chloride_front,measured\n\
        Salted,2000,50,XC3,CEM I,0.45,55,,60; 62; 70,2025\nCarbonated,2000,50,XD1,CEM III/B,0.45,55,50; 60; 58,,2025\n\
        Sound,2000,50,XD1,CEM III/B,0.45,55,4; 5; 6,,2025\nClean,2000,50,XC3,CEM I,0.45,55,,0,2025\n";
    let undated =
        "name,design_life,exposure,cement,w_c,cover,carbonation_depth\nUndated,50,XC3,CEM I,0.45,55,50\n";
    for (table, wanted) in [
        (table, &[("Salted", "missed"), ("Carbonated", "missed"), ("Sound", "met"), ("Clean", "met")][..]),
        (undated, &[("Undated", "unknown")]),
    ] {
        let desk = Desk::new().and("rows.csv", table);
        desk.report(&["batch", "rows.csv", "--date", "2026", "-o", "."]).ok();
        let stock = desk.read("stock.csv");
        wanted
            .iter()
            .for_each(|(name, verdict)| assert!(stock.contains(&format!("{name},{verdict},")), "{stock}"));
    }
}
