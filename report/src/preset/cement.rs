//! Cement designations (EN 197-1).

/// Each type with its subtypes.
const TYPES: [(&str, &[&str]); 6] = [
    ("I", &[""]),
    ("II", &["A", "B", "C"]),
    ("III", &["A", "B", "C"]),
    ("IV", &["A", "B"]),
    ("V", &["A", "B"]),
    ("VI", &[""]),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Cement {
    /// Without the strength class, such as "CEM II/B-V".
    pub name: String,
    /// The type and subtype, such as "II/B".
    group: String,
    /// The letters of the second main constituent, such as "V".
    constituent: String,
}

/// The binders that the tables for chloride and for the accelerated test tell apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binder {
    Portland,
    FlyAsh,
    SilicaFume,
    Slag,
}

impl Cement {
    pub const EXAMPLES: [&'static str; 8] =
        ["CEM I", "CEM I + FA", "CEM II/A", "CEM II/A-V", "CEM II/B", "CEM II/B-V", "CEM III/A", "CEM III/B"];

    /// Takes any letter case and spacing, and passes over a strength class such as "42,5 N".
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.split_whitespace().collect::<String>().to_uppercase().replace(['–', '−'], "-");
        let rest = text.strip_prefix("CEM")?;
        let (rest, added_fly_ash) =
            match ["+FA", "+FLYASH", "WITHFLYASH"].iter().find_map(|suffix| rest.strip_suffix(suffix)) {
                Some(rest) => (rest, true),
                None => (rest, false),
            };
        let (designation, suffix) = rest.split_at(
            rest.find(|letter: char| letter.is_ascii_digit() || letter == '(').unwrap_or(rest.len()),
        );
        let (group, constituent) = designation.split_once('-').unwrap_or((designation, ""));
        let (kind, subtype) = group.split_once('/').unwrap_or((group, ""));
        let known = TYPES.iter().any(|(name, subtypes)| *name == kind && subtypes.contains(&subtype));
        let constituent = match constituent {
            "" | "S" | "D" | "P" | "Q" | "V" | "W" | "T" | "L" | "LL" | "M" | "F" if kind == "II" => {
                constituent
            }
            "" | "SR" | "LH" => "",
            _ => return None,
        };
        // An addition changes the binder, so it must not pass as part of the strength class.
        if !known || suffix.contains('+') || (added_fly_ash && kind != "I") {
            return None;
        }
        let (name, group, constituent) = match (added_fly_ash, constituent) {
            (true, _) => ("CEM I + FA".to_owned(), "I + FA", "V"),
            (_, "") => (format!("CEM {group}"), group, constituent),
            _ => (format!("CEM {group}-{constituent}"), group, constituent),
        };
        Some(Self { name, group: group.to_owned(), constituent: constituent.to_owned() })
    }

    pub(super) fn group(&self) -> &str {
        &self.group
    }

    pub(super) fn binder(&self) -> Option<Binder> {
        match (self.group(), self.constituent.as_str()) {
            ("I", _) => Some(Binder::Portland),
            ("III/B", _) => Some(Binder::Slag),
            ("II/A", "D") => Some(Binder::SilicaFume),
            (_, "V") => Some(Binder::FlyAsh),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn designations_are_read_as_drawings_write_them() {
        let name = |text| Cement::parse(text).map(|cement| cement.name);
        let read = [
            ("cem iii/b", "CEM III/B"),
            ("CEM III / B 42,5 N-LH/SR", "CEM III/B"),
            ("CEMI 52.5R", "CEM I"),
            ("CEM I-SR 3", "CEM I"),
            ("CEM II/B–V", "CEM II/B-V"),
            ("CEM II/B-M (S-LL) 32,5 R", "CEM II/B-M"),
            ("CEM I 42,5 + fly ash", "CEM I + FA"),
        ];
        read.into_iter().for_each(|(text, wanted)| assert_eq!(name(text).as_deref(), Some(wanted)));
        for text in ["OPC", "CEM III", "CEM 3", "CEM I 42,5 + GGBS", "CEM III/B + FA", "CEM II/A-X"] {
            assert_eq!(name(text), None, "{text}");
        }
    }
}
