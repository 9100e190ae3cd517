//! Surveys of several ages, on concrete whose front grows faster than the model's.

use statrs::distribution::{ContinuousCDF, Normal};

use crate::support::{DECK, beta, first_check};
use crate::trust::sheltered;

fn survey(age: f64, values: &str) -> String {
    format!("[[component.measurements]]\nquantity = 'carbonation_depth'\nage = {age}\nvalues = {values}\n")
}

/// The front is 38 mm deep at 100 years and the cover 40 ± 6 mm, so β is about 0.25 then.
#[test]
fn a_front_that_grows_with_the_power_0_8_does_not_meet_the_target() {
    let wall = DECK.replace("XC4", "XC3").replace("= 50", "= 100");
    let wall = wall.replace("cover = 40", "cover = { dist = 'normal', mean = 40, sd = 6 }");
    for (ages, count) in [(&[20.0, 25.0, 30.0][..], 30), (&[14.0, 17.0, 20.0], 100), (&[15.0, 20.0], 200)] {
        let score = |place| Normal::standard().inverse_cdf((f64::from(place) + 0.5) / f64::from(count));
        let surveys = ages.iter().map(|&age: &f64| {
            let mean = 38.0 * (age / 100.0).powf(0.8);
            let depths: Vec<_> = (0..count).map(|place| mean * (1.0 + 0.12 * score(place))).collect();
            survey(age, &format!("{depths:.1?}"))
        });
        let check = first_check(&(wall.clone() + &surveys.collect::<String>()), "100");
        assert!(check["verdict"] == "missed", "{ages:?}: {}", beta(&check));
    }
}

#[test]
fn a_few_deep_readings_after_many_good_surveys_count_as_they_would_alone() {
    let good = |age: f64| {
        let depths: Vec<_> = (0..30).map(|place| (1.6 + 0.03 * f64::from(place)) * age.sqrt()).collect();
        survey(age, &format!("{depths:.1?}"))
    };
    let earlier: String = [5.0, 8.0, 12.0, 16.0, 20.0, 25.0].map(good).concat();
    let wall = sheltered("").replace("[[component.measurements]]", "");
    let sound = "9, 10, 10, 11, 11, 11, 12, 12, 13";
    for late in [format!("[{sound}, 12, '> 40', '> 40']"), format!("[{sound}, {sound}, {sound}, 45, 45, 45]")]
    {
        let late = survey(30.0, &late);
        let [all, alone] = [&earlier, ""].map(|earlier| first_check(&format!("{wall}{earlier}{late}"), "50"));
        assert!(
            all["verdict"] != "met" && beta(&all) < beta(&alone) + 0.1,
            "{} {}",
            beta(&all),
            beta(&alone)
        );
    }
}

#[test]
fn chloride_fronts_that_shrink_earn_nothing() {
    let pier = DECK.replace("XC4", "XS3").replace("= 50", "= 100").replace("cover = 40", "cover = 45");
    let fronts = |age: u32, mean: f64| {
        let sd = 0.25 * mean;
        format!(
            "[[component.measurements]]\nquantity = 'chloride_front'\nage = {age}\ncount = 12\nmean = {mean}\nsd = {sd}\n"
        )
    };
    let late = fronts(30, 19.0);
    let alone = beta(&first_check(&format!("{pier}{late}"), "100"));
    for early in [20.0, 22.0, 24.0] {
        let both = first_check(&format!("{pier}{}{late}", fronts(10, early)), "100");
        assert!(beta(&both) <= alone, "{early}: {} and {alone}", beta(&both));
    }
    let deeper = pier + &fronts(10, 27.0);
    let both = first_check(&format!("{deeper}{late}"), "100");
    assert_eq!(
        (&both["doubt"], &both["curve"]),
        (&"readings-disagree".into(), &first_check(&deeper, "100")["curve"])
    );
}
