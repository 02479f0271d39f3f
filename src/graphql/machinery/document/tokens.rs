//! Splits a document into tokens, and enforces the limits that bound the parser's work.

use async_graphql::{Number, Pos, ServerError, ServerResult};

use super::limits::{DOCUMENT_BYTES, NESTING};
use super::{fault, strings};

#[derive(PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Punctuator(&'a str),
    Number(Number),
    Text(String),
    End,
}

/// Every token with its position. The last is [`Token::End`].
pub fn split(text: &str) -> ServerResult<Vec<(Token<'_>, Pos)>> {
    let (mut tokens, mut rest, mut at) = (Vec::new(), text, Pos { line: 1, column: 1 });
    let (mut size, mut depth) = (0, 0_usize);
    loop {
        rest = advance(rest, ignored_length(rest), &mut at);
        if rest.is_empty() {
            tokens.push((Token::End, at));
            return Ok(tokens);
        }
        let (token, length) = first(rest).map_err(|problem| syntax_error(problem, at))?;
        size += if matches!(token, Token::Text(_)) { 1 } else { length };
        match token {
            Token::Punctuator("{" | "[" | "(") => depth += 1,
            Token::Punctuator("}" | "]" | ")") => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > NESTING {
            return Err(fault::too_nested());
        }
        if size > DOCUMENT_BYTES {
            let advice = "Send large inputs as variables.";
            return Err(fault::over_limit("document size", DOCUMENT_BYTES, advice));
        }
        tokens.push((token, at));
        rest = advance(rest, length, &mut at);
    }
}

pub fn syntax_error(problem: &str, at: Pos) -> ServerError {
    let Pos { line, column } = at;
    fault::invalid(format!("Syntax error at line {line}, column {column}: {problem}."), at)
}

/// Moves `at` over the first `length` bytes, and gives what follows them.
fn advance<'a>(text: &'a str, length: usize, at: &mut Pos) -> &'a str {
    let (passed, rest) = text.split_at(length);
    let mut previous = ' ';
    for character in passed.chars() {
        match (previous, character) {
            ('\r', '\n') => {}
            (_, '\r' | '\n') => *at = Pos { line: at.line + 1, column: 1 },
            _ => at.column += 1,
        }
        previous = character;
    }
    rest
}

/// The length of the white space, commas and comments that `text` starts with.
fn ignored_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', '\r', ',', '\u{FEFF}']);
        if !rest.starts_with('#') {
            return text.len() - rest.len();
        }
        rest = rest.trim_start_matches(|character| character != '\n' && character != '\r');
    }
}

/// The token that `text` starts with, and its length.
fn first(text: &str) -> Result<(Token<'_>, usize), &'static str> {
    match text.as_bytes() {
        [b'"', ..] => strings::read(text).map(|(value, length)| (Token::Text(value), length)),
        [b'.', b'.', b'.', ..] => Ok((Token::Punctuator("..."), 3)),
        [byte, ..] if b"!$():=@[]{}".contains(byte) => Ok((Token::Punctuator(&text[..1]), 1)),
        [b'-' | b'0'..=b'9', ..] => number(text).ok_or("the number is not valid"),
        [byte, ..] if is_in_name(*byte) => {
            let length = text.bytes().take_while(|byte| is_in_name(*byte)).count();
            Ok((Token::Name(&text[..length]), length))
        }
        _ => Err("this character may stand only in a string or a comment"),
    }
}

/// Takes all that touches the number, so that `01` or `1x` is an error and never two values.
fn number(text: &str) -> Option<(Token<'_>, usize)> {
    let mut previous = b'e';
    let belongs = |byte: &u8| {
        let is_sign = b"+-".contains(byte) && b"eE".contains(&previous);
        previous = *byte;
        is_sign || *byte == b'.' || is_in_name(*byte)
    };
    let length = text.bytes().take_while(belongs).count();
    // GraphQL writes numbers as JSON does, but the JSON parser takes `-0` for a fraction.
    let number = match &text[..length] {
        "-0" => Number::from(0),
        written => written.parse().ok()?,
    };
    Some((Token::Number(number), length))
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
