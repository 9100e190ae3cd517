//! The tutorials, followed to the letter.

use std::fs;

use crate::support::{Desk, in_repository};

/// A block that is headed with a file's name is that file, `sh` is run, and `text` must be in what that printed.
fn follow(page: &str) {
    let (desk, mut printed, mut checked) = (Desk::new(), String::new(), 0);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for block in fs::read_to_string(in_repository(page)).unwrap().split("```").skip(1).step_by(2) {
        let (head, body) = block.split_once('\n').unwrap();
        match head.split([' ', ',']).collect::<Vec<_>>()[..] {
            ["sh"] => {
                let run = desk
                    .report(&body.strip_prefix("report ").unwrap().split_whitespace().collect::<Vec<_>>())
                    .ok();
                printed = words(&(run.out + &run.err));
            }
            ["text"] => {
                body.lines()
                    .for_each(|line| assert!(printed.contains(&words(line)), "no {line:?} in: {printed}"));
                checked += 1;
            }
            [_, file] => fs::write(desk.path(file), body).unwrap(),
            [_, file, "", "added"] => fs::write(desk.path(file), desk.read(file) + "\n" + body).unwrap(),
            _ => panic!("{page} has a block headed {head:?}"),
        }
    }
    assert!(checked >= 4 && desk.path("plan/plan.pdf").exists());
}

#[test]
fn a_new_structure() {
    follow("docs/tutorial-new.md");
}

#[test]
fn an_old_structure() {
    follow("docs/tutorial-old.md");
}

#[test]
fn every_page_is_in_the_index_and_every_link_leads_somewhere() {
    let index = fs::read_to_string(in_repository("docs/README.md")).unwrap();
    let docs = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages: Vec<_> = docs.filter(|path| path.extension().unwrap() == "md").collect();
    for name in pages.iter().map(|page| page.file_name().unwrap().to_str().unwrap()) {
        assert!(name == "README.md" || index.contains(&format!("({name})")), "{name}");
    }
    for page in pages.into_iter().chain(["README.md", "CHANGELOG.md"].map(in_repository)) {
        let text = fs::read_to_string(&page).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.starts_with("http"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = fs::read(if file.is_empty() { page.clone() } else { page.with_file_name(file) });
            let target = String::from_utf8_lossy(&target.unwrap_or_else(|_| panic!("{page:?}: {link}")))
                .to_lowercase();
            let has_heading = |line: &str| {
                line.trim_start_matches('#').trim().replace([',', '?', '`', ':'], "").replace(' ', "-")
                    == anchor
            };
            assert!(anchor.is_empty() || target.lines().any(has_heading), "{page:?}: {link}");
        }
    }
}
