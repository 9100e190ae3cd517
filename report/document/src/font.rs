//! The embedded typeface, DejaVu Sans Condensed: its metrics, and line breaking by them.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    Regular,
    Bold,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    pub weight: Weight,
    /// In points.
    pub size: f64,
}

static FACES: LazyLock<[Face<'static>; 2]> = LazyLock::new(|| {
    Weight::ALL.map(|weight| Face::parse(weight.file(), 0).expect("the embedded font is valid"))
});

impl Weight {
    pub const ALL: [Self; 2] = [Self::Regular, Self::Bold];

    pub fn file(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans_condensed::regular(),
            Self::Bold => dejavu::sans_condensed::bold(),
        }
    }

    pub fn face(self) -> &'static Face<'static> {
        &FACES[self as usize]
    }

    /// The letter itself if the font has it, and otherwise the replacement character.
    pub fn printable(self, letter: char) -> char {
        if letter.is_ascii_graphic() || self.face().glyph_index(letter).is_some() {
            letter
        } else {
            char::REPLACEMENT_CHARACTER
        }
    }

    pub fn glyph(self, letter: char) -> GlyphId {
        self.face().glyph_index(self.printable(letter)).unwrap_or_default()
    }

    /// In font units.
    pub fn advance(self, letter: char) -> u16 {
        // A plan measures some million letters, nearly all of them from the first blocks of Unicode.
        static FIRST: LazyLock<[Vec<u16>; 2]> = LazyLock::new(|| {
            Weight::ALL.map(|weight| ('\0'..'Ѐ').map(|letter| weight.look_up(letter)).collect())
        });
        FIRST[self as usize].get(letter as usize).copied().unwrap_or_else(|| self.look_up(letter))
    }

    fn look_up(self, letter: char) -> u16 {
        self.face().glyph_hor_advance(self.glyph(letter)).unwrap_or(0)
    }
}

impl Font {
    pub const fn regular(size: f64) -> Self {
        Self { weight: Weight::Regular, size }
    }

    pub const fn bold(size: f64) -> Self {
        Self { weight: Weight::Bold, size }
    }

    #[cfg(feature = "pdf")]
    pub fn line_height(self) -> f64 {
        1.36 * self.size
    }

    fn advance(self, letter: char) -> f64 {
        f64::from(self.weight.advance(letter)) * self.size / f64::from(self.weight.face().units_per_em())
    }

    pub fn width(self, text: &str) -> f64 {
        text.chars().map(|letter| self.advance(letter)).sum()
    }

    /// Breaks at spaces, and within a word that is longer than a line.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
        let width = width + 1e-6;
        for word in text.split([' ', '\n', '\t']).filter(|word| !word.is_empty()) {
            if !line.is_empty() && used + self.advance(' ') + self.width(word) > width {
                lines.push(std::mem::take(&mut line));
                used = 0.0;
            }
            for letter in (!line.is_empty()).then_some(' ').into_iter().chain(word.chars()) {
                if !line.is_empty() && used + self.advance(letter) > width {
                    lines.push(std::mem::take(&mut line));
                    used = 0.0;
                }
                line.push(letter);
                used += self.advance(letter);
            }
        }
        lines.extend(Some(line).filter(|line| !line.is_empty()));
        lines
    }

    /// One line, which ends in an ellipsis if the text is longer.
    pub fn shortened(self, text: &str, width: f64) -> String {
        if self.width(text) <= width {
            return text.to_owned();
        }
        let mut room = width - self.advance('…');
        let fits = |&letter: &char| {
            room -= self.advance(letter);
            room >= 0.0
        };
        text.chars().take_while(fits).chain(['…']).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn wrapping_loses_nothing_and_overflows_nowhere(text in "[a-zWβЖ桥 ]{0,200}", width in 15.0..300.0) {
            let font = Font::regular(9.0);
            let lines = font.wrap(&text, width);
            prop_assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
            prop_assert!(lines.iter().all(|line| font.width(line) <= width + 1e-3));
            prop_assert!(font.width(&font.shortened(&text, width)) <= width + 1e-3);
        }
    }
}
