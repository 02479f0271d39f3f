//! Which column of a list of people is which, from the many names that they go by.

use super::Problems;
use super::people_status::StatusColumn;
use super::spelling::squeeze;

/// For each column, its names in tiers: one from an earlier tier wins over any from a later one.
const EMAIL: &[&[&str]] = &[
    &["email", "emailaddress", "mail", "primaryemail", "workemail", "emailadresse", "emails"],
    &["email1value", "emailaddressrequired", "businessemail", "useremail", "courriel"],
    &["userprincipalname", "upn"],
];
const NAME: &[&[&str]] = &[&["fullname", "displayname"], &["name"]];
const FIRST: &[&[&str]] =
    &[&["firstname", "givenname", "first", "forename", "firstnamerequired", "vorname", "prénom"]];
const LAST: &[&[&str]] =
    &[&["lastname", "surname", "familyname", "last", "lastnamerequired", "nachname", "nom", "sn"]];
const ROLE: &[&[&str]] = &[&["globalrole", "vaultrole"], &["role", "roles", "userrole", "rolle"]];
const TEAMS: &[&[&str]] = &[&["teams", "team", "teamnames", "teamname"], &["groups", "group"]];

pub struct Columns {
    pub email: usize,
    pub name: Option<usize>,
    pub first: Option<usize>,
    pub last: Option<usize>,
    pub role: Option<usize>,
    pub teams: Option<usize>,
    /// A row is inactive if any of these says so.
    pub statuses: Vec<(usize, StatusColumn)>,
    /// The one that is headed `active`, as the key of an access file is.
    pub active: Option<usize>,
    pub width: usize,
}

pub fn names_email(cell: &str) -> bool {
    EMAIL.concat().contains(&squeeze(cell).as_str())
}

impl Columns {
    /// `None` if no cell names the email.
    pub fn find(header: &[String], row: usize, problems: &mut Problems) -> Option<Self> {
        let cells: Vec<String> = header.iter().map(|cell| squeeze(cell)).collect();
        let mut find = |tiers: &[&[&str]]| {
            tiers.iter().find_map(|names| {
                let mut places = (0..cells.len()).filter(|at| names.contains(&cells[*at].as_str()));
                let place = places.next()?;
                if let Some(other) = places.next() {
                    let (one, other) = (&header[place], &header[other]);
                    problems.add(
                        row,
                        format!("The columns {one:?} and {other:?} mean the same. Keep one."),
                    );
                }
                Some(place)
            })
        };
        let mut columns = Self {
            email: find(EMAIL)?,
            name: find(NAME),
            first: find(FIRST),
            last: find(LAST),
            role: find(ROLE),
            teams: find(TEAMS),
            statuses: (0..cells.len())
                .filter_map(|place| Some((place, StatusColumn::named(&cells[place])?)))
                .collect(),
            active: cells.iter().position(|cell| cell == "active"),
            width: header.len(),
        };
        // Beside a first name and no last one, a plain "Name" is the last name.
        let plain_name = columns.name.filter(|place| cells[*place] == "name");
        if plain_name.is_some() && columns.first.is_some() && columns.last.is_none() {
            columns.last = columns.name.take();
        }
        Some(columns)
    }

    /// The headers of the columns that are not read.
    pub fn ignored<'a>(&self, header: &'a [String]) -> Vec<&'a str> {
        let mut read =
            vec![Some(self.email), self.name, self.first, self.last, self.role, self.teams];
        read.extend(self.statuses.iter().map(|(place, _)| Some(*place)));
        let others = header.iter().enumerate().filter(|(place, _)| !read.contains(&Some(*place)));
        others.map(|(_, cell)| cell.as_str()).filter(|cell| !cell.is_empty()).collect()
    }
}
