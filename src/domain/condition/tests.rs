//! What conditions mean, and what their authors are told.

use super::{Condition, Facts, Properties, Unmet};

const CONTEXT: &str = r#"{"n": 17, "s": "17", "d": 17.0, "nothing": null, "tags": ["a", "b"],
    "deep": {"gone": null, "list": [1, null, {"x": 2}]}, "esc\u0061ped": "\u00e9", "twice": 1,
    "twice": 2, "huge": 18446744073709551616, "most": 18446744073709551615, "far": 1e999}"#;

pub(super) fn facts(context: &str) -> Facts<'_> {
    Facts {
        subject_id: &7,
        subject_key: Some("u-18"),
        subject_email: None,
        subject_properties: Properties::default(),
        resource_type: "invoice",
        resource_id: &"2027-014",
        resource_properties: Properties {
            stored: Some(r#"{"author": "u-17", "total": 1200, "a": {"b": 1}, "c": 1, "d": 1}"#),
            supplied: Some(r#"{"a": {"z": 2}, "c": null, "d": 2}"#),
        },
        action_properties: Some(r#"{"method": "POST"}"#),
        context: Some(context),
    }
}

pub(super) fn run(source: &str, context: &str) -> Result<(), Unmet> {
    let condition = Condition::compile(source).unwrap_or_else(|why| panic!("{source}: {why}"));
    condition.evaluate(&facts(context), &mut 0)
}

#[test]
fn true_conditions_hold_and_their_negations_are_false() {
    for source in [
        "subject.id == '7' && resource.id == '2027-014' && resource.type == 'invoice'",
        "action.properties.method in ['GET', 'POST'] && !('c' in context.tags)",
        "has(subject.key) && !has(subject.email) && size(subject.properties) == 0",
        "!has(context.nothing) && !has(context.deep.gone) && !('gone' in context.deep)",
        "resource.properties.a == {'z': 2} && resource.properties.d == 2",
        "!has(resource.properties.c) && resource.properties.size() == 4",
        "context.n == context.d && context.n == 17u && context.n < 17.5 && -1.5 < -1",
        "9007199254740993 > 9007199254740992.0 && context.most > 9223372036854775807",
        "context.escaped == 'é' && size(context.escaped) == 1 && context.twice == 2",
        "context['deep'].list[2].x == 2 && {'a': 1, 'b': 2}['b'] == 2",
        "{'a': 1} != {'a': 2} && {'a': 1} != {'a': 2, 'b': 1}",
        "(context.n > 3 ? 'big' : context.absent) == 'big'",
        "context.tags.exists(t, t == 'b') && !context.tags.all(t, t == 'b')",
        "[1, 2].exists_one(x, x > 1) && ![1, 2].exists_one(x, x > 0)",
        "[1, 2, 3].filter(x, x > 1).map(x, x * 2) == [4, 6] && [1, 2].map(x, x > 1, -x) == [-2]",
        "context.deep.all(k, k == 'list') && [{'q': 1}].all(subject, subject.q == 1)",
        "[1].all(x, [2].all(y, x < y && [3].all(x, x > y)))",
        "subject.key.startsWith('u-') && subject.key.endsWith('18') && subject.key.contains('-')",
        r"subject.key.matches(r'^u-\d{1,3}$') && matches('AB', '(?i)^[a-b]+$')",
        r"!'٣'.matches(r'\d') && 'a.b c'.matches(r'^[\w.]+\b\s[^x]$')",
        "int(context.s) == 17 && double('1.5') == 1.5 && string(context.d) == '17' && uint(1.9) == 1",
        "7 / 2 == 3 && 7 % 2 == 1 && context.n * 0.5 == 8.5 && 1 - 2 - 3 == -4 && 1 + 2 * 3 == 7",
        "'a' + 'b' == 'ab' && [1] + [2] == [1, 2] && [1] != [1, 2] && 'a' <= 'b' && 2 >= 2",
        "(context.absent || true) && (true || 1 / 0 == 1) && !(context.absent && false)",
        "17 in ['a', 17] && ['a', 17].exists(x, x == 17) && !['a', 1].all(x, x == 17)",
    ] {
        assert_eq!(run(source, CONTEXT), Ok(()), "{source}");
        assert_eq!(run(&format!("!({source})"), CONTEXT), Err(Unmet::False), "{source}");
    }
}

#[test]
fn a_failure_stays_one_when_negated() {
    let mismatch = "fails: it compares a number with text";
    let range = "fails: a number is out of range";
    for (source, reason) in [
        ("context.n != context.s", mismatch),
        ("context.n == context.s", mismatch),
        ("context.n < context.s", mismatch),
        ("context.n in [1, '17']", mismatch),
        ("[[17]] != [['17']]", mismatch),
        ("{'a': 17} != {'a': '17'}", mismatch),
        ("context.tags.exists(t, 17 == t)", mismatch),
        ("context.tags.all(t, 17 != t)", mismatch),
        ("context.tags.exists_one(t, 17 == t)", mismatch),
        ("context.tags.filter(t, 17 == t) == []", mismatch),
        ("17 != '17' ? true : true", mismatch),
        ("17 != '17' || false", mismatch),
        ("true && 17 != '17'", mismatch),
        ("context.deep != {'gone': 1}", "fails: it compares maps with different members"),
        ("{} != {'a': 1}", "fails: it compares maps with different members"),
        ("5 in context.deep.list", "fails: it compares a number with null"),
        ("17 in {'17': 1}", "fails: it has a number where it needs text"),
        ("has(context.s.x)", "fails: it has text where it needs a map"),
        ("context.s", "fails: it has text where it needs a boolean"),
        ("1 / 0 == 1", "fails: it divides by zero"),
        ("0.0 / 0.0 != 1", "fails: it divides by zero"),
        ("int('x') != 1", "fails: it converts text that is not such a number"),
        ("{'a': 1, 'a': 2}.a == 1", "fails: it builds a map with the same key twice"),
        ("double('NaN') != 1", range),
        ("9223372036854775807 + 1 > 0", range),
        ("-9223372036854775808 / -1 > 0", range),
        ("context.most * context.most > 0", range),
        ("0u - 1u > 0", range),
        ("int(1e30) > 0", range),
        ("context.huge != 1", range),
        ("context.far != 1", range),
        ("subject.email != 'a'", "needs `subject.email`, which is missing"),
        ("resource.properties.c != 1", "needs `resource.properties.c`, which is missing"),
        ("context.deep.gone != 1", "needs `context.deep.gone`, which is missing"),
        ("has(context.nothing.x)", "needs `context.nothing`, which is missing"),
        ("context.deep.list[1] != 1", "needs `context.deep.list[1]`, which is missing"),
        ("context.tags[-1] != 'a'", "needs `context.tags[-1]`, which is missing"),
        ("context[subject.key] != 1", "needs `context[subject.key]`, which is missing"),
    ] {
        for source in [source.to_owned(), format!("!({source})")] {
            assert_eq!(run(&source, CONTEXT).unwrap_err().to_string(), reason, "{source}");
        }
    }
}

#[test]
fn bad_json_fails_only_a_condition_that_reads_it() {
    for context in ["", "[]", "null", "{", "{} x", r#"{"a": }"#] {
        let reason = run("!has(context.a)", context).unwrap_err().to_string();
        assert_eq!(reason, "fails: the properties are not a valid JSON object", "{context}");
        assert_eq!(run("has(subject.key)", context), Ok(()));
    }
}

#[test]
fn a_compile_error_says_what_and_where() {
    for (source, expected) in [
        ("subjct.key == 'a'", "There is an unknown variable `subjct` at column 1: try `subject`."),
        ("'é' == subject.emial", "`subject` has no member `emial` at column 16: try `email`."),
        ("true &&\n  action.name", "no member `name` at line 2, column 10: use `properties`."),
        ("resource.id.startswith('a')", "function `startswith` at column 13: try `startsWith`."),
        ("timestamp('a') > 1", "unknown function `timestamp` at column 1"),
        ("[1].filter(x, x > 0) == x", "unknown variable `x` at column 25"),
        ("context.a == 'a' && a", "unknown variable `a` at column 21"),
        ("size(1, 2)", "`size` is called wrongly at column 1: write `size(value)`."),
        ("has(subject.name)", "no member `name` at column 13"),
        ("size(subject) > 1", "`subject` stands alone at column 6"),
        ("context.a != null", "`null` at column 14: test a member with `has()`."),
        ("'éé' = 1", "syntax error at column 6"),
        ("'éé' == 1 &&\n 'é' 2", "syntax error at line 2, column 6"),
        ("'éé' == has(1)", "syntax error at column 13"),
        ("1 <", "ends too soon at column 4"),
        ("", "ends too soon at column 1"),
        ("'a'.matches(context.p)", "bad pattern at column 5: it must be text in quotes."),
        ("'a'.matches('[z-a]')", "bad pattern at column 5: it cannot be used (invalid"),
        ("'a'.matches('((a{99}){99}){99}')", "exceeded size limit"),
        ("'a'.matches('a{99}{99}')", "exceeded size limit"),
        (r"'a'.matches(r'\pL')", "not supported"),
    ] {
        let error = Condition::compile(source).unwrap_err();
        assert!(error.contains(expected), "{source}: {error}");
    }
}

#[test]
fn an_ordinary_condition_adds_few_steps() {
    let source = "resource.properties.author != subject.key && resource.properties.total < 10000";
    let mut work = 1_000;
    assert_eq!(Condition::compile(source).unwrap().evaluate(&facts("{}"), &mut work), Ok(()));
    assert!((1_001..1_050).contains(&work), "{work}");
}

#[test]
fn it_is_stored_as_its_source_even_if_that_does_not_compile() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let good: Condition = shared(serde_json::from_str(r#""1 < 2""#).unwrap());
    assert_eq!(good, Condition::compile("1 < 2").unwrap());
    assert_eq!(good.evaluate(&facts("{}"), &mut 0), Ok(()));
    let bad: Condition = serde_json::from_str(r#""true || now()""#).unwrap();
    assert!(matches!(bad.evaluate(&facts("{}"), &mut 0), Err(Unmet::Error(_))));
    assert_eq!(serde_json::to_string(&bad).unwrap(), r#""true || now()""#);
}
