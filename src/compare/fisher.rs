//! Fisher's exact test. All is done in logarithms: among a million nets, p is often far below what a float holds.

use std::f64::consts::TAU;

/// Tables whose chances differ by no more than this share count as equally likely, as in R and SciPy.
const TIE: f64 = 1e-7;

/// The natural logarithm of the two-sided p, for a pattern of these `supports` in groups of these `sizes`.
pub(super) fn ln_p(sizes: [u64; 2], supports: [u64; 2]) -> f64 {
    let (tables, observed) = Tables::around(sizes, supports);
    let bound = tables.ln_chance(observed) + TIE.ln_1p();
    let mode = tables.mode();
    if tables.ln_chance(mode) <= bound {
        return 0.0;
    }
    // Chances fall on both sides of the mode, and the lower tail is the upper one of the groups swapped.
    let swapped = Tables { sizes: [tables.sizes[1], tables.sizes[0]], ..tables };
    let tails = [tables.upper_tail(mode, bound), swapped.upper_tail(tables.support - mode, bound)];
    (bound + (tails[0] + tails[1]).ln()).min(0.0)
}

/// The natural logarithm of the chance of just this table, among those of its support. p is no less.
pub(super) fn ln_chance(sizes: [u64; 2], supports: [u64; 2]) -> f64 {
    let nets = sizes[0] + sizes[1];
    let support = supports[0] + supports[1];
    // The great terms of the nine factorials cancel by algebra, so that no digit is lost to them.
    let cell = |count: u64, row: u64, column: u64| {
        if count == 0 {
            return 0.0;
        }
        let expected = i128::from(row) * i128::from(column);
        let excess = (i128::from(count) * i128::from(nets) - expected) as f64 / expected as f64;
        count as f64 * excess.ln_1p() + stirling_rest(count)
    };
    let group = |side: usize| {
        let size = sizes[side];
        let holders = supports[side];
        stirling_rest(size) - cell(holders, size, support) - cell(size - holders, size, nets - support)
    };
    group(0) + group(1) + stirling_rest(support) + stirling_rest(nets - support) - stirling_rest(nets)
}

/// ln n! − (n ln n − n).
fn stirling_rest(n: u64) -> f64 {
    let x = n as f64;
    if n < 20 {
        return (1..=n).map(|factor| factor as f64 / x).product::<f64>().ln() + x;
    }
    let series =
        [-1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0].iter().fold(0.0, |sum, term| sum / (x * x) + term);
    (TAU * x).ln() / 2.0 + series / x
}

/// All ways to spread one support over two groups. A table is known by its support in the first.
#[derive(Clone, Copy)]
struct Tables {
    sizes: [u64; 2],
    support: u64,
}

impl Tables {
    /// Mirror images have the same p. They get the same bits too, as one of them stands for all.
    fn around([first, second]: [u64; 2], [a, b]: [u64; 2]) -> (Self, u64) {
        let c = first - a;
        let d = second - b;
        let images = [(first, second, a, b), (first, second, c, d), (second, first, b, a), (second, first, d, c)];
        let (first, second, a, b) = images.into_iter().fold(images[0], Ord::min);
        (Self { sizes: [first, second], support: a + b }, a)
    }

    fn ln_chance(self, table: u64) -> f64 {
        ln_chance(self.sizes, [table, self.support - table])
    }

    fn mode(self) -> u64 {
        let [first, second] = self.sizes.map(u128::from);
        ((u128::from(self.support) + 1) * (first + 1) / (first + second + 2)) as u64
    }

    /// The chance of the tables past `mode` whose logarithms are within `bound`, in units of that bound.
    fn upper_tail(self, mode: u64, bound: f64) -> f64 {
        let Self { sizes: [first, second], support } = self;
        let end = support.min(first) + 1;
        let start = super::first_that(mode + 1..end, |table| self.ln_chance(table) <= bound);
        if start == end {
            return 0.0;
        }
        let mut sum = 0.0;
        let mut term = (self.ln_chance(start) - bound).exp();
        for table in start..end {
            if sum + term == sum {
                break;
            }
            sum += term;
            let others = support - table;
            term *= (first - table) as f64 * others as f64 / ((table + 1) as f64 * (second - others + 1) as f64);
        }
        sum
    }
}
