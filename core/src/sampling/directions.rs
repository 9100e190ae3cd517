//! Sobol's sequence in its first few dimensions. The library's table for all 256 would take a sixth
//! of a node's flash.

pub const DIMENSIONS: usize = 21;
const BITS: usize = 16;

/// For each dimension after the first, the inner coefficients of its primitive polynomial and its
/// first direction numbers (Joe and Kuo 2008, set 6).
const SEEDS: [(u16, &[u16]); DIMENSIONS - 1] = [
    (0, &[1]),
    (1, &[1, 3]),
    (1, &[1, 3, 1]),
    (2, &[1, 1, 1]),
    (1, &[1, 1, 3, 3]),
    (4, &[1, 3, 5, 13]),
    (2, &[1, 1, 5, 5, 17]),
    (4, &[1, 1, 5, 5, 5]),
    (7, &[1, 1, 7, 11, 19]),
    (11, &[1, 1, 5, 1, 1]),
    (13, &[1, 1, 1, 3, 11]),
    (14, &[1, 3, 5, 5, 31]),
    (1, &[1, 3, 3, 9, 7, 49]),
    (13, &[1, 1, 1, 15, 21, 21]),
    (16, &[1, 3, 1, 13, 27, 49]),
    (19, &[1, 1, 1, 15, 7, 5]),
    (22, &[1, 3, 1, 15, 13, 25]),
    (25, &[1, 1, 5, 5, 19, 61]),
    (1, &[1, 3, 7, 11, 23, 15, 103]),
    (4, &[1, 3, 7, 13, 13, 15, 69]),
];

/// With their bits reversed, as Owen's scrambling wants them.
static DIRECTIONS: [[u16; BITS]; DIMENSIONS] = {
    let (mut table, mut cell) = ([[0; BITS]; DIMENSIONS], 0);
    while cell < DIMENSIONS * BITS {
        let (dimension, bit) = (cell / BITS, cell % BITS);
        table[dimension][bit] =
            if dimension == 0 { 1 << bit } else { direction(SEEDS[dimension - 1], &table[dimension], bit) };
        cell += 1;
    }
    table
};

const fn direction((coefficients, first): (u16, &[u16]), earlier: &[u16; BITS], bit: usize) -> u16 {
    let degree = first.len();
    if bit < degree {
        return (first[bit] << (BITS - 1 - bit)).reverse_bits();
    }
    let (mut value, mut back) = (earlier[bit - degree] ^ (earlier[bit - degree] << degree), 1);
    while back < degree {
        value ^= (coefficients >> (degree - 1 - back) & 1) * earlier[bit - back];
        back += 1;
    }
    value
}

/// A coordinate with its bits reversed.
#[inline(always)]
pub fn reversed_coordinate(mut index: u16, dimension: usize) -> u32 {
    let (mut bits, directions) = (0, &DIRECTIONS[dimension]);
    while index != 0 {
        bits ^= directions[index.trailing_zeros() as usize];
        index &= index - 1;
    }
    bits.into()
}

#[test]
fn it_is_the_sequence_of_the_library() {
    for (dimension, bit) in (0..DIMENSIONS).flat_map(|dimension| (0..BITS).map(move |bit| (dimension, bit))) {
        let index = 1 << bit | 1;
        assert_eq!(
            reversed_coordinate(index, dimension),
            sobol_burley::parts::sobol_rev(u32::from(index).reverse_bits(), dimension as u32)
        );
    }
}
