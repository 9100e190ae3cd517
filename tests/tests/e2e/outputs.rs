//! The files of a plan.

use std::fs;

use crate::support::{DECK, Desk, example, run};

const FILES: [&str; 4] = ["plan.html", "plan.pdf", "plan.json", "curves.csv"];

pub fn pdf_pages(desk: &Desk) -> Vec<String> {
    let pdf = lopdf::Document::load(desk.path("plan/plan.pdf")).unwrap();
    pdf.get_pages().keys().map(|&page| pdf.extract_text(&[page]).unwrap().replace('\u{a0}', " ")).collect()
}

#[test]
fn the_bridge_gets_a_whole_plan() {
    let desk = Desk::new();
    desk.report(&["plan", example("bridge").to_str().unwrap()]).ok();
    let (pages, html) = (pdf_pages(&desk), desk.read("plan/plan.html"));
    for name in ["Edge beam", "Deck soffit", "Piers", "Abutments", "Foundations", "β"] {
        assert!(pages[0].contains(name) && html.contains(name), "{name}");
    }
    for (number, page) in (1..).zip(&pages) {
        assert!(page.contains(&format!("Page {number} of {}", pages.len())));
        assert!(!page.contains("NaN") && !page.contains('\u{fffd}'));
        assert!(
            !page.contains("assumed\nStrauss") || page.contains("Distribution"),
            "page {number} lacks its table head"
        );
    }
    assert!(html.matches("<svg").count() >= 14);
    assert!(!html.contains("://") && !html.contains("NaN"));
}

#[test]
fn the_same_file_gives_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::with(DECK.replace("\"XC4\"", "[\"XC4\", \"XD3\"]"));
    let [one, three] = ["1", "3"].map(|threads| {
        let mut command = desk.command(&["plan", "p.toml", "-o", threads]);
        command.env("RAYON_NUM_THREADS", threads);
        run(command).ok();
        FILES.map(|file| fs::read(desk.path(threads).join(file)).unwrap())
    });
    assert!(one == three);
    assert_eq!(desk.report(&["assess", "p.toml", "--json"]).ok().out, desk.read("1/plan.json"));
}

#[test]
fn a_name_stays_text_in_every_output() {
    let name = "=cmd()<script>alert(1)</script> {{ 7 * 7 }} \\) Žižkov";
    let desk = Desk::with(
        DECK.replace("\"Deck\"", &format!("'{name}'")).replace("\"Bridge\"", &format!("'{name}'")),
    );
    desk.report(&["plan", "p.toml"]).ok();
    let html = desk.read("plan/plan.html");
    assert!(!html.contains("<script") && html.contains("&lt;script&gt;") && html.contains("{{ 7 * 7 }}"));
    assert!(pdf_pages(&desk)[0].contains(name));
    let mut csv = csv::Reader::from_path(desk.path("plan/curves.csv")).unwrap();
    assert_eq!(csv.records().next().unwrap().unwrap()[0], format!("'{name}"));
}

#[test]
fn a_character_that_the_font_lacks_gives_a_warning() {
    let run = Desk::with(DECK.replace("Deck", "橋")).report(&["plan", "p.toml"]).ok();
    assert!(run.err.contains("font lacks") && run.err.contains('橋'), "{}", run.err);
}

#[test]
fn a_plan_that_cannot_be_written_leaves_the_old_one_whole() {
    let desk = Desk::with(DECK);
    fs::create_dir_all(desk.path("plan/curves.csv")).unwrap();
    let desk = desk.and("plan/plan.html", "old");
    desk.report(&["plan", "p.toml"]).refused(&["curves.csv", "folder"]);
    assert_eq!(desk.read("plan/plan.html"), "old");
    assert_eq!(fs::read_dir(desk.path("plan")).unwrap().count(), 2);
}
