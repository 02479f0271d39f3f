//! The value of a string literal.

const BLOCK_QUOTE: &str = r#"""""#;
const NO_END: &str = "the string has no end";
const BAD_ESCAPE: &str = "the string has an escape that is not valid";

/// The value of the string that `text` starts with, and its length with the quotes.
pub fn read(text: &str) -> Result<(String, usize), &'static str> {
    let (value, rest) = match text.strip_prefix(BLOCK_QUOTE) {
        Some(inside) => block(inside)?,
        None => quoted(&text[1..])?,
    };
    Ok((value, text.len() - rest.len()))
}

fn quoted(mut rest: &str) -> Result<(String, &str), &'static str> {
    let mut value = String::new();
    loop {
        let (plain, special) = rest.split_at(rest.find(['"', '\\', '\n', '\r']).ok_or(NO_END)?);
        value.push_str(plain);
        if let Some(after) = special.strip_prefix('"') {
            return Ok((value, after));
        }
        let (character, after) =
            escape(special.strip_prefix('\\').ok_or(NO_END)?).ok_or(BAD_ESCAPE)?;
        value.push(character);
        rest = after;
    }
}

/// Reads what follows a backslash.
fn escape(text: &str) -> Option<(char, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let character = match letter {
        "\"" => '"',
        "\\" => '\\',
        "/" => '/',
        "b" => '\u{8}',
        "f" => '\u{C}',
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "u" => return code_point(rest),
        _ => return None,
    };
    Some((character, rest))
}

fn code_point(text: &str) -> Option<(char, &str)> {
    if let Some(inside) = text.strip_prefix('{') {
        let (digits, rest) = inside.split_once('}')?;
        return Some((char::from_u32(hexadecimal(digits)?)?, rest));
    }
    let (digits, rest) = text.split_at_checked(4)?;
    let leading = hexadecimal(digits)?;
    if let Some(character) = char::from_u32(leading) {
        return Some((character, rest));
    }
    // A surrogate pair, which is how many JSON writers spell an emoji.
    let (digits, rest) = rest.strip_prefix(r"\u")?.split_at_checked(4)?;
    let pair = [u16::try_from(leading).ok()?, u16::try_from(hexadecimal(digits)?).ok()?];
    Some((char::decode_utf16(pair).next()?.ok()?, rest))
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

fn block(mut rest: &str) -> Result<(String, &str), &'static str> {
    let mut raw = String::new();
    loop {
        let (part, after) = rest.split_once(BLOCK_QUOTE).ok_or(NO_END)?;
        let Some(before_escape) = part.strip_suffix('\\') else {
            return Ok((dedent(&(raw + part)), after));
        };
        raw.extend([before_escape, BLOCK_QUOTE]);
        rest = after;
    }
}

/// Removes the indentation that the lines after the first share, and blank lines at both ends.
fn dedent(raw: &str) -> String {
    let lines = || raw.split("\r\n").flat_map(|part| part.split(['\r', '\n']));
    let indent = |line: &str| line.find(|character| character != ' ' && character != '\t');
    let common = lines().skip(1).filter_map(indent).min().unwrap_or(0);
    let (mut value, mut end) = (String::new(), 0);
    for (index, line) in lines().enumerate().skip_while(|(_, line)| indent(line).is_none()) {
        value.push_str(if index == 0 { line } else { line.get(common..).unwrap_or_default() });
        if indent(line).is_some() {
            end = value.len();
        }
        value.push('\n');
    }
    value.truncate(end);
    value
}
