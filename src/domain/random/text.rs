//! Valid text that a file format or a comparison could take for something else.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{maybe, several};
use crate::domain::{Description, Email, Name, Properties, Result};

const WORDS: &str = r#"a Z no Yes on null Null ~ true False 007 17 -0 1.5 1e3 0x1F 0o7 1_000 .inf .nan
    2027-03-01 12:30 - -- --- ... ? : , ; | > < << = + # & * ! % @ ` ' '' " \ \n / [ ] { } . é É ß ẞ
    İ ı ǅ ς Σ ﬁ Å 山 😀 ＝"#;
const UNSEEN: &str = "   \n\n\t\r\0\u{1B}\u{7F}\u{85}\u{9F}\u{A0}\u{AD}\u{301}\u{345}\u{200D}\u{2028}\u{3000}\u{FEFF}\u{FFFF}";

/// Mostly short, and sometimes long enough to be wrapped.
pub fn awkward(rng: &mut Rng) -> String {
    let words: Vec<&str> = WORDS.split_whitespace().collect();
    let unseen: Vec<char> = UNSEEN.chars().collect();
    let piece = |rng: &mut Rng| match rng.u8(..40) {
        0 => "some  more words ".repeat(7),
        1..10 => rng.choice(&unseen).unwrap().to_string(),
        _ => (*rng.choice(&words).unwrap()).to_owned(),
    };
    several(rng, 5, piece).concat()
}

/// The first awkward text that `parse` accepts.
pub fn valid<T>(rng: &mut Rng, parse: impl Fn(&str) -> Result<T>) -> T {
    (0..10_000).find_map(|_| parse(&awkward(rng)).ok()).expect("no text is accepted")
}

pub fn name(rng: &mut Rng) -> Name {
    valid(rng, |text| Name::parse("name", text))
}

pub fn email(rng: &mut Rng) -> Email {
    let domain = rng.choice(["example.com", "Bücher.example", "xn--bcher-kva.example"]).unwrap();
    valid(rng, |text| Email::parse("email", &format!("{text}@{domain}")))
}

pub fn description(rng: &mut Rng) -> Option<String> {
    valid(rng, |text| Description::parse(Some(text)))
}

pub fn properties(rng: &mut Rng) -> Option<Properties> {
    maybe(rng, |rng| Properties::parse(object(rng, 2)).unwrap()).flatten()
}

fn object(rng: &mut Rng, depth: u8) -> Value {
    several(rng, 3, |rng| (awkward(rng), value(rng, depth))).into_iter().collect()
}

fn value(rng: &mut Rng, depth: u8) -> Value {
    let full_precision = rng.f64() * 1000.0;
    match rng.u8(..if depth == 0 { 6 } else { 8 }) {
        0 => rng.choice([json!(null), json!(true), json!(false), json!(u64::MAX)]).unwrap(),
        1 => rng.i64(..).into(),
        2 => rng.choice([0.1, -0.0, 17.0, 1e21, 1.5e-7, full_precision]).into(),
        3..6 => awkward(rng).into(),
        6 => several(rng, 3, |rng| value(rng, depth - 1)).into(),
        _ => object(rng, depth - 1),
    }
}
