//! Readings count for what they tell, and for no more.

use crate::support::{
    DECK, Desk, Dice, assert_near, beta, example, first_check, first_component, in_repository, number,
    warnings,
};

fn set(keys: &str) -> String {
    format!("[[component.measurements]]\n{keys}\n")
}

#[test]
fn a_bound_that_was_certain_to_be_passed_changes_nothing() {
    let early = DECK.replace("= 40", "= 50")
        + "inputs.k_nac = { dist = 'lognormal', mean = 2, sd = 0.6 }\n"
        + &set("quantity = 'carbonation_depth'\nage = 5\nvalues = [7, 8, 9, 10, 11, 8, 9, 10, 7, 11, 9, 9]");
    let passed =
        |age| set(&format!("quantity = 'carbonation_depth'\nage = {age}\nvalues = {:?}", ["> 10"; 12]));
    let alone = beta(&first_check(&early, "100"));
    for ages in [&[40][..], &[20, 30, 40]] {
        let later: String = ages.iter().map(passed).collect();
        assert_near(&first_check(&format!("{early}{later}"), "100")["curve"][0]["beta"], alone, 0.1);
    }
}

#[test]
fn a_high_resistivity_does_not_undo_damage() {
    let example = std::fs::read_to_string(example("corroding-beam")).unwrap();
    let slab = example.split("[[component.measurements]]").next().unwrap();
    let bending = |readings: &str| first_component(&format!("{slab}{readings}"))["checks"][1].take();
    let dry = set("quantity = 'resistivity'\nage = 20\nvalues = [400, 450, 500, 550, 600]");
    let damaged = |share| set(&format!("quantity = 'damaged_area'\nage = 20\nvalues = [{share}]"));
    let (seen, both) = (bending(&damaged(60)), bending(&(damaged(60) + &dry)));
    assert_eq!(both["curve"], seen["curve"]);
    assert!(warnings(&both).contains("damaged already"));
    assert_ne!(bending(&(damaged(0) + &dry))["curve"], bending(&damaged(0))["curve"]);
}

#[test]
fn thin_covers_and_deep_fronts_at_the_same_places_are_counted_together() {
    let project = DECK.replace("= 50", "= 100").replace("XC4", "XC3")
        + &set("quantity = 'cover'\nfile = 'k.csv'")
        + &set("quantity = 'carbonation_depth'\nage = 25\nfile = 'k.csv'");
    for (shift, verdict) in [(0, "unknown"), (30, "met")] {
        let row = |at: usize| {
            let cover = if at < 10 { 26 } else { 48 } + at % 5;
            let depth = if (at + shift) % 60 < 10 { 16 } else { 6 } + at % 3;
            format!("{cover},{depth}\n")
        };
        let sheet = format!("Cover (mm),Carbonation depth (mm)\n{}", (0..60).map(row).collect::<String>());
        let result = Desk::with(&project).and("k.csv", sheet).assess("100").json();
        assert_eq!(result["components"][0]["checks"][0]["verdict"], verdict);
    }
}

#[test]
fn many_sound_sensors_do_not_contradict_the_model() {
    let project = DECK.replace("XC4", "XD3").replace("= 40", "= 70")
        + "inputs.c_0 = 0.3\n"
        + &set("quantity = 'chloride'\nscope = 'spot'\nerror_sd = 0.1\nfile = 'c.csv'");
    let dice = &mut Dice(5);
    for _ in 0..4 {
        let mut sheet = "Age,Depth (mm),Chloride (% of binder)\n".to_owned();
        for (age, depth) in (1..=10).flat_map(|step| (1..=6).map(move |at| (3 * step, 10 * at))) {
            let share = statrs::function::erf::erfc(f64::from(depth - 8) / (12.0 * f64::from(age).powf(0.3)));
            sheet += &format!("{age},{depth},{:.2}\n", (0.3 + 2.3 * share + 0.09 * dice.score()).max(0.0));
        }
        let result = Desk::with(&project).and("c.csv", sheet).assess("50").json();
        assert_ne!(result["components"][0]["checks"][0]["doubt"], "spot-contradicts");
    }
}

#[test]
fn a_life_is_told_as_far_as_its_index_is_resolved() {
    let mut project =
        "[project]\nname = 'P'\ndesign_life = 120\nbuilt = 1986\ndate = 2026-10-01\n[[component]]\n\
        name = 'C'\nexposure = 'XS2'\ncement = 'CEM III/B'\nw_c = 0.6\ntarget_beta = 0.5\ncover = 45\n"
            .to_owned();
    project += &set("quantity = 'cover'\nvalues = [57.2, 57.6, 57.1]");
    for contents in [
        [2.819, 2.531, 1.563, 1.353, 0.627],
        [3.016, 2.882, 1.994, 1.414, 0.738],
        [2.853, 2.486, 2.315, 1.958, 1.456],
    ] {
        project += &set(&format!(
            "quantity = 'chloride'\nage = 40\ndepth = [5, 15, 25, 35, 50]\nvalues = {contents:?}"
        ));
    }
    let check = first_check(
        &(project + &set("quantity = 'chloride_front'\nscope = 'spot'\nage = 40\nvalues = [18.3]")),
        "120",
    );
    assert_eq!([&check["service_life_note"], &check["doubt"]], ["over 157 years", "one-spot"]);
}

#[test]
fn a_few_bar_depths_do_not_silence_a_cover_survey() {
    let slab = std::fs::read_to_string(in_repository("tests/readings/strong-cores.toml")).unwrap();
    let slab =
        slab.split("[[component.measurements]]").next().unwrap().replace("\"Member\"", "'M'\ncover = 50");
    let covers = slab + &set("quantity = 'cover'\ncount = 100\nmean = 80\nsd = 4");
    let alone = first_check(&covers, "60");
    let both = first_check(&(covers + &set("quantity = 'd_1'\nvalues = [59, 60, 61]")), "60");
    assert!(beta(&alone) < number(&alone["prior_curve"][0]["beta"]) - 0.5);
    assert_near(&both["curve"][0]["beta"], beta(&alone), 0.05);
}

#[test]
fn a_reading_of_a_yearly_load_does_not_fix_it_for_all_years() {
    let slab = std::fs::read_to_string(in_repository("tests/readings/strong-cores.toml")).unwrap();
    let heavy = slab.replace("\"f_c\"", "'moment'").replace("55, 70, 60, 48, 65", "100");
    let spot = first_check(&format!("{heavy}scope = 'spot'\nerror_sd = 1"), "60");
    assert_eq!(spot["curve"], first_check(&heavy, "60")["curve"]);
    assert!(beta(&spot) < number(&spot["prior_curve"][0]["beta"]));
}

#[test]
fn weak_cores_do_not_give_a_strength_of_zero_a_chance() {
    let slab = std::fs::read_to_string(example("old-building")).unwrap();
    let slab = slab.split("[[component]]").take(2).collect::<Vec<_>>().join("[[component]]");
    let cored = first_check(&(slab.clone() + &set("quantity = 'f_c'\nvalues = [15, 16, 17]")), "20");
    let far_weaker = first_check(
        &slab.replace("span = ", "f_c = { dist = 'lognormal', mean = 11, sd = 1.5 }\nspan = "),
        "20",
    );
    assert!(beta(&cored) > beta(&far_weaker), "{} and {}", beta(&cored), beta(&far_weaker));
}

#[test]
fn covers_that_cannot_be_used_withhold_the_verdict() {
    let slab = std::fs::read_to_string(in_repository("tests/readings/strong-cores.toml")).unwrap();
    assert_eq!(first_check(&slab, "60")["verdict"], "met");
    assert_eq!(
        first_check(&(slab + &set("quantity = 'cover'\nvalues = [95, 93, 97]")), "60")["verdict"],
        "unknown"
    );
}

#[test]
fn the_chloride_of_the_mix_is_not_taken_for_ingress_without_a_word() {
    let pier = DECK.replace("XC4", "XD3").replace("cover = 40", "cover = 60");
    let judged = |values| {
        first_check(
            &(pier.clone() + &set(&format!("quantity = 'chloride'\nage = 5\ndepth = 60\nvalues = {values}"))),
            "50",
        )
    };
    let clean = judged("[0.06, 0.08, 0.11, 0.07, 0.12]");
    assert!(beta(&clean) >= number(&clean["prior_curve"][0]["beta"]) - 0.2);
    assert!(warnings(&judged("[0.18, 0.2, 0.22]")).contains("the mix's own"));
}

#[test]
fn a_young_chloride_survey_that_tells_nothing_changes_nothing() {
    let pier = DECK.replace("XC4", "XD3").replace("cover = 40", "cover = 60");
    for age in [1, 5, 30] {
        let check = first_check(
            &(pier.clone() + &set(&format!("quantity = 'chloride_front'\nage = {age}\nvalues = ['< 150']"))),
            "50",
        );
        assert_near(&check["curve"][0]["beta"], number(&check["prior_curve"][0]["beta"]), 0.03);
    }
}
