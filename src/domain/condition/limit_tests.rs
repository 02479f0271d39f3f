//! Oversized and random conditions and facts, each on a stack of half the usual size.

use super::tests::{facts, run};
use super::{Condition, MAX_STEPS, Unmet};
use crate::domain::random::cases;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

/// Says if `source` compiles, and checks that it is then bounded.
fn exercise(source: &str) -> bool {
    match Condition::compile(source) {
        Ok(condition) => {
            let mut work = 0;
            let _ = condition.evaluate(&facts(r#"{"a": [1, "b", {"a": null}]}"#), &mut work);
            assert!((1..=MAX_STEPS).contains(&work), "{source}");
            true
        }
        Err(why) => {
            assert!(why.contains("column "), "{source}: {why}");
            false
        }
    }
}

#[test]
fn nesting_and_chains_of_any_length_fit_the_stack() {
    on_small_stack(|| {
        for (before, middle, after) in [
            ("(", "1", ")"),
            ("[", "1", "]"),
            ("{'a':", "1", "}"),
            ("int(", "1", ")"),
            ("!-", "1", ""),
            ("1?1:", "1", ""),
            ("false?1:", "1", ""),
            ("", "1", "+1"),
            ("", "context", ".a"),
            ("", "context", "[0]"),
            ("", "''", ".size()"),
            ("", "[1]", ".map(x,[x])"),
            ("[1].all(x,", "true", ")"),
            ("1||1&&1<1+1*-(", "1", ")"),
        ] {
            let most = 1_990 / (before.len() + after.len());
            for count in (1..60).chain([most / 2, most, 100_000]) {
                let source = format!("{}{middle}{}", before.repeat(count), after.repeat(count));
                let compiles = exercise(&source);
                assert!(if count == 1 { compiles } else { count < 50 || !compiles }, "{source}");
                // The parser copies a call's target and arguments, and reads a message's name.
                for suffix in [".f()", "{}", "("] {
                    exercise(&format!("{source}{suffix}"));
                }
            }
        }
        assert_eq!(run(&format!("{}true", "false||".repeat(280)), "{}"), Ok(()));
    });
}

#[test]
fn work_is_bounded() {
    on_small_stack(|| {
        let list = format!(r#"{{"a": [{}1]}}"#, "1,".repeat(999));
        let long = format!(r#"{{"a": "{}"}}"#, "a".repeat(100_000));
        let megabyte = format!(r#"{{"a": "{}"}}"#, "a".repeat(1 << 20));
        let many = format!(r#"{{"a": [{}1]}}"#, "1,".repeat(100_000));
        let doubled = |start, step: &str| format!("{start}{}", step.repeat(30));
        for (source, context) in [
            ("context.a.all(x, context.a.all(y, context.a.all(z, true)))".to_owned(), &list),
            ("context.a.all(x, !(2 in context.a)) || true".to_owned(), &list),
            ("context.a.all(x, 'aaaaaaaa'.matches('a'))".to_owned(), &list),
            (doubled("['ab']", ".map(x,x+x)") + " == []", &list),
            (doubled("[[1]]", ".map(x,x+x)") + " == []", &list),
            (doubled("[1]", ".map(x,[x,x])") + ".all(x, x == x)", &list),
            ("context.a.matches('(a|b)*a[ab]{20}c')".to_owned(), &long),
            ("has(context.a)".to_owned(), &megabyte),
            ("size(context.a) > 0".to_owned(), &many),
        ] {
            let mut work = 0;
            let result = Condition::compile(&source).unwrap().evaluate(&facts(context), &mut work);
            let reason = result.expect_err(&source).to_string();
            assert_eq!(reason, "fails: it takes more than 20000 steps", "{source}");
            assert_eq!(work, MAX_STEPS);
        }
        assert_eq!(run("context.a.all(x, x == 1)", &list), Ok(()));
        assert_eq!(run("has(subject.key)", &megabyte), Ok(()));
    });
}

#[test]
fn deep_values_fail_only_where_they_are_read() {
    on_small_stack(|| {
        let too_deep = Err(Unmet::Error("a value is nested too deeply".to_owned()));
        for (open, close) in [("[", "]"), (r#"{"a":"#, "}")] {
            let nest = |n| format!(r#"{{"b": 1, "a": {}1{}}}"#, open.repeat(n), close.repeat(n));
            assert_eq!(run("context.a == context.a", &nest(31)), Ok(()));
            assert_eq!(run("context.a == context.a", &nest(500)), too_deep);
            assert_eq!(run("context.b == 1", &nest(50_000)), Ok(()));
        }
        let wrap = format!(".map(x,{}x{})", "[".repeat(25), "]".repeat(25));
        assert_eq!(run(&format!("[1]{}.all(x, x == x)", wrap.repeat(20)), "{}"), too_deep);
    });
}

#[test]
fn random_sources_never_panic() {
    const TOKENS: &str = r#"context context.a subject.key x a . , ( ) ( ) [ ] { } ? : ! - + * / % ==
        < && || in true null 1 0 0x 1u 1. .5 1e 1e999 9223372036854775808 'a' 'é' ' " ''' r' b' \ \x
        \u12 \U0011ffff \ud800 \777 é 😀 ` // has( size( int( .all(x, .map(x, .filter( .matches( if"#;
    on_small_stack(|| {
        let tokens: Vec<_> = TOKENS.split_whitespace().chain([" ", "\n", "\0"]).collect();
        let mut compiled = 0;
        cases(60_000, |random| {
            let most = if random.u8(..50) == 0 { 400 } else { 9 };
            let length = random.usize(1..most);
            let source: String = (0..length).map(|_| *random.choice(&tokens).unwrap()).collect();
            compiled +=
                usize::from(exercise(&source)) + usize::from(exercise(&format!("'{source}'")));
        });
        assert!(compiled > 1_000, "{compiled}");
    });
}

#[test]
fn random_patterns_never_panic() {
    const TOKENS: &str =
        r"a é . ( ) (?i) (?: [ [^ ] - & { } {9} {2,} {0} , * + ? | ^ \ \d \W \b \]";
    on_small_stack(|| {
        let tokens: Vec<_> = TOKENS.split_whitespace().collect();
        let mut compiled = 0;
        cases(3_000, |random| {
            let length = random.usize(1..9);
            let pattern: String = (0..length).map(|_| *random.choice(&tokens).unwrap()).collect();
            compiled += usize::from(exercise(&format!("'aé1'.matches(r'{pattern}')")));
        });
        assert!(compiled > 100, "{compiled}");
    });
}
