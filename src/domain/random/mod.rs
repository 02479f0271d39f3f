//! Random input for the unit tests of the pure layers.
//!
//! `GRANTLINE_TEST_SEED` picks other cases, and `GRANTLINE_TEST_ROUNDS` multiplies their number.

pub mod changes;
mod rows;
pub mod text;

use fastrand::Rng;

pub use self::rows::Rows;

fn setting(name: &str) -> u64 {
    let text = std::env::var(name).ok();
    text.map_or(1, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Runs `case` that many times in each round. A test that fails shows what is printed here.
pub fn cases(count: u64, mut case: impl FnMut(&mut Rng)) {
    let (seed, rounds) = (setting("GRANTLINE_TEST_SEED"), setting("GRANTLINE_TEST_ROUNDS"));
    println!("GRANTLINE_TEST_SEED={seed} GRANTLINE_TEST_ROUNDS={rounds}");
    let mut rng = Rng::with_seed(seed);
    (0..count * rounds).for_each(|_| case(&mut rng));
}

pub fn pick<T>(rng: &mut Rng, all: impl IntoIterator<Item = T>) -> Option<T> {
    let all: Vec<T> = all.into_iter().collect();
    rng.choice(all)
}

/// Each of `all` with a chance of one in `odds`.
pub fn some<T, C: FromIterator<T>>(rng: &mut Rng, odds: u8, all: impl IntoIterator<Item = T>) -> C {
    all.into_iter().filter(|_| rng.u8(..odds) == 0).collect()
}

pub fn maybe<T>(rng: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    rng.bool().then(|| make(rng))
}

/// Up to `most`, and perhaps none.
pub fn several<T>(rng: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(..=most)).map(|_| make(rng)).collect()
}
