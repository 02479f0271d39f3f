//! Reads a list of people as a spreadsheet or a directory saves it.

use std::collections::BTreeMap;

use super::access_file::UserEntry;
use super::people_columns::{Columns, names_email};
use super::{Problems, SUGGESTED, spelling, table};
use crate::domain::{Email, Name};

/// How far down the header is looked for.
const TITLE_ROWS: usize = 50;
const MAX_PEOPLE: usize = 500_000;
/// Columns past this many are not looked at.
const MAX_COLUMNS: usize = 1000;
const DELIMITERS: [u8; 4] = *b",;\t|";

pub struct Person {
    pub user: UserEntry,
    /// The cell as it was written: how it splits depends on which teams there are.
    pub teams: String,
}

#[derive(Default)]
pub struct People {
    pub people: Vec<Person>,
    pub notes: Vec<String>,
}

/// Each row's cells, with the number that a spreadsheet shows beside it.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let mut row = 0;
    builder.from_reader(text.as_bytes()).into_records().flatten().map(move |record| {
        // The reader passes over empty lines, and gives the place from which it began to look.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += 1 + text.as_bytes()[start..].iter().take_while(|byte| **byte == b'\n').count();
        (row, record.iter().take(MAX_COLUMNS).map(clean).collect())
    })
}

fn clean(cell: &str) -> String {
    let cell =
        cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'));
    table::unguard(cell).replace('\u{A0}', " ")
}

/// The delimiter that makes a header with an email column and the most other columns.
fn delimiter(text: &str) -> Option<u8> {
    let width = |delimiter: u8| {
        let mut top = rows(text, delimiter).take(TITLE_ROWS).map(|(_, cells)| cells);
        top.find(|cells| cells.iter().any(|cell| names_email(cell))).map(|header| header.len())
    };
    // Of equals the last wins, and that should be the comma.
    let widths = DELIMITERS.into_iter().rev().filter_map(|one| Some((one, width(one)?)));
    widths.max_by_key(|(_, width)| *width).map(|(delimiter, _)| delimiter)
}

/// `text` has `\n` for its line ends.
pub fn read(text: &str) -> (People, Problems) {
    let (mut list, mut problems) = (People::default(), Problems::by("row"));
    let mut rows = rows(text, delimiter(text).unwrap_or(b','));
    let header = rows.by_ref().take(TITLE_ROWS).find_map(|(row, cells)| {
        let columns = Columns::find(&cells, row, &mut problems);
        if columns.is_none() && cells.iter().any(|cell| Email::parse("email", cell).is_ok()) {
            list.notes
                .push(format!("Row {row} has an email but is above the header, and is ignored."));
        }
        Some((columns?, cells))
    });
    let Some((columns, header)) = header else {
        problems.add(
            1,
            "No header names an email column. Begin with a row such as: email,name,role,teams",
        );
        return (list, problems);
    };
    let ignored = columns.ignored(&header);
    if !ignored.is_empty() {
        list.notes.push(format!("These columns are ignored: {}.", ignored.join(", ")));
    }
    // Exports that were joined end to end repeat their header.
    let mut filled =
        rows.filter(|(_, cells)| *cells != header && cells.iter().any(|cell| !cell.is_empty()));
    let mut unknown_statuses = BTreeMap::new();
    let read = |(row, cells): (usize, Vec<String>)| {
        let active = is_active(&columns, &cells, |word| {
            unknown_statuses.entry(word.to_owned()).or_insert(row);
        });
        person(&columns, row, &cells, active, &mut problems)
    };
    list.people = filled.by_ref().take(MAX_PEOPLE).filter_map(read).collect();
    list.notes.extend(unknown_statuses.iter().take(SUGGESTED).map(|(word, row)| {
        format!("The status {word:?}, first in row {row}, is not known, and is taken as active.")
    }));
    if let Some((row, _)) = filled.next() {
        problems.add(row, format!("The file is over the limit of {MAX_PEOPLE} people. Split it."));
    }
    if list.people.is_empty() && problems.is_empty() {
        list.notes.push("The file lists nobody.".to_owned());
    }
    (list, problems)
}

/// True only where the column `active` says so: any old export calls a later leaver enabled.
fn is_active(columns: &Columns, cells: &[String], mut unknown: impl FnMut(&str)) -> Option<bool> {
    let mut active = None;
    for (place, column) in &columns.statuses {
        let Some(cell) = cells.get(*place).filter(|cell| !cell.is_empty()) else { continue };
        match column.says_active(cell) {
            Some(false) => return Some(false),
            Some(true) if columns.active == Some(*place) => active = Some(true),
            Some(true) => {}
            None => unknown(cell),
        }
    }
    active
}

fn person(
    columns: &Columns,
    row: usize,
    cells: &[String],
    active: Option<bool>,
    problems: &mut Problems,
) -> Option<Person> {
    if let Some(stray) = cells.iter().skip(columns.width).find(|cell| !cell.is_empty()) {
        let advice = "Put quotes around a cell that has the delimiter in it.";
        problems.add(row, format!("{stray:?} is under no header. {advice}"));
        return None;
    }
    if cells.iter().any(|cell| swallows_rows(cell)) {
        problems.add(row, "A quote is opened here and not closed, so it takes in the rows below.");
        return None;
    }
    let cell = |place: Option<usize>| {
        cells.get(place?).map(String::as_str).filter(|text| !text.is_empty())
    };
    let parts: Vec<&str> =
        [cell(columns.first), cell(columns.last)].into_iter().flatten().collect();
    let name = cell(columns.name).map(str::to_owned).or_else(|| Some(parts.join(" ")));
    let name = name.filter(|name| !name.is_empty()).and_then(|name| {
        // A cell may be wrapped over two lines.
        problems.check(row, Name::parse("name", &name.replace('\n', " ")))
    });
    let role = cell(columns.role).and_then(|role| spelling::global_role(role, row, problems));
    let Some(typed) = cell(Some(columns.email)) else {
        problems.add(row, "The email is missing. Fill it in, or remove the row.");
        return None;
    };
    let email = Email::parse_as_typed("email", address(typed));
    let email = email
        .map_err(|_| problems.add(row, format!("{typed:?} is not one email address.")))
        .ok()?;
    let user = UserEntry { line: row, email, name, role, active, key: None, properties: None };
    Some(Person { user, teams: cell(columns.teams).unwrap_or_default().to_owned() })
}

/// Whether a later line of the cell looks like a whole row.
fn swallows_rows(cell: &str) -> bool {
    let is_row =
        |line: &str| line.contains('@') && line.bytes().any(|byte| DELIMITERS.contains(&byte));
    cell.lines().skip(1).any(is_row)
}

/// The address in `Ann <ann@example.com>` or `mailto:ann@example.com`.
fn address(cell: &str) -> &str {
    let bracketed = cell.strip_suffix('>').and_then(|rest| rest.split_once('<'));
    let address = bracketed.map_or(cell, |(_, address)| address);
    address.strip_prefix("mailto:").unwrap_or(address)
}

/// The names in a cell of teams. They are parted by `;`, `|` or line ends, or else by commas,
/// and a name that has one of these is in quotes.
pub fn split_teams(cell: &str) -> Vec<String> {
    let bare = || cell.split('"').step_by(2);
    let has_strong = bare().any(|piece| piece.contains([';', '|', '\n']));
    let parts = |c: char| if has_strong { ";|\n".contains(c) } else { c == ',' };
    let (mut names, mut name, mut quoted) = (Vec::new(), String::new(), false);
    let mut letters = cell.chars().peekable();
    while let Some(c) = letters.next() {
        match c {
            '"' if quoted && letters.next_if_eq(&'"').is_some() => name.push('"'),
            '"' if quoted || name.trim().is_empty() => quoted = !quoted,
            _ if parts(c) && !quoted => names.push(std::mem::take(&mut name)),
            _ => name.push(c),
        }
    }
    names.push(name);
    names.iter().map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect()
}

/// The inverse of [`split_teams`].
pub fn join_teams<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let quote = |name: &str| match name.contains([';', '|', ',', '"']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.to_owned(),
    };
    names.map(quote).collect::<Vec<_>>().join("; ")
}
