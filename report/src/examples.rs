//! The examples that `report init` and the page start from.

use betaline_engine::Error;

pub struct Example {
    pub name: &'static str,
    /// Each file's name and text. The main one comes first, and its first line says what it is.
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! example {
    ($name:literal $(, $file:literal)*) => {
        Example {
            name: $name,
            files: &[
                (concat!($name, ".toml"), include_str!(concat!("../examples/", $name, ".toml"))),
                $(($file, include_str!(concat!("../examples/", $file))),)*
            ],
        }
    };
}

pub const EXAMPLES: &[Example] = &[
    example!("bridge"),
    example!("inspection", "inspection-cover.csv", "inspection-carbonation.csv", "inspection-chloride.csv"),
    example!("carbonation"),
    example!("chloride"),
    example!("slab"),
    example!("anchor"),
    example!("cooling-tower"),
    example!("cracked-beam"),
    example!("section", "section-cracks.txt"),
    example!("propagation"),
    example!("old-building", "old-building-cubes.csv"),
    example!("corroding-beam"),
    example!("custom"),
    Example { name: "annex", files: &[("annex.toml", include_str!("../examples/annex.toml"))] },
    Example { name: "stock", files: &[("stock.csv", include_str!("../examples/stock.csv"))] },
];

pub fn names() -> impl Iterator<Item = &'static str> {
    EXAMPLES.iter().map(|example| example.name)
}

pub fn named(name: &str) -> Result<&'static Example, Error> {
    let found = EXAMPLES.iter().find(|example| example.name == name);
    found.ok_or_else(|| Error::new(format!("there is no example {name:?}"), "`report init` lists them"))
}

impl Example {
    pub fn subject(&self) -> &'static str {
        self.files[0].1.lines().next().unwrap_or_default().trim_start_matches("# ").trim_end_matches(',')
    }

    pub fn is_project(&self) -> bool {
        self.files[0].1.contains("\n[project]")
    }
}
