//! Scalars: mostly ones that fit their field, so that a request gets somewhere, and some that bite.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

pub const ODD_TEXT: &[&str] = &[
    "",
    " ",
    "\0",
    "a\0b",
    "%",
    "_",
    "\\",
    "'",
    "\"",
    "\n",
    "a\r\nb",
    "\u{feff}",
    "\u{202e}x",
    "İß",
    "e\u{301}",
    "🙂",
    "\u{10ffff}",
    "=1+1",
    "<b>",
    "../..",
    "-1",
    "9223372036854775808",
    "null",
    "{",
    "@",
    "a@",
    "usr_",
    "usr_00000000000000000000000000000000",
    "AAAA",
    "http://[",
];
const ODD_NUMBERS: &[i32] = &[0, -1, 500, 501, i32::MAX, i32::MIN];
/// The vault defines the first two of each list.
const PERMISSIONS: &[&str] = &["order:view", "order:pay", "VIEW_RUNS", "MANAGE_USERS"];
const ROLES: &[&str] = &["buyer", "cashier", "owner"];
const CONDITIONS: &[&str] =
    &["resource.properties.total < 100", "subject.key != context.author", "context.a[", "1 / 0"];
const TIMES: &[&str] = &[
    "2200-01-01T00:00:00Z",
    "2200-01-01T00:00:00.123456789+14:00",
    "1970-01-01T00:00:00Z",
    "0000-01-01T00:00:00Z",
    "9999-12-31T23:59:60Z",
];

/// The IDs and cursors that answers have shown.
#[derive(Default)]
pub struct Seen {
    ids: BTreeMap<String, Vec<String>>,
    cursors: Vec<String>,
}

impl Seen {
    /// Leaves out `spared`, which the test needs to stay as they are.
    pub fn learn(&mut self, answer: &Value, spared: &[String]) {
        if let (Some(kind), Some(id)) = (answer["__typename"].as_str(), answer["id"].as_str()) {
            let known = self.ids.entry(kind.to_lowercase()).or_default();
            if !known.iter().chain(spared).any(|other| other == id) {
                known.push(id.to_owned());
            }
        }
        self.cursors.extend(answer["endCursor"].as_str().map(str::to_owned));
        let fields = answer.as_object().into_iter().flat_map(|object| object.values());
        for inner in fields.chain(answer.as_array().into_iter().flatten()) {
            self.learn(inner, spared);
        }
    }

    /// An ID of the kind that `hint` names, such as `team` or `deleteTeam`, or now and then of any.
    fn id(&self, rng: &mut Rng, hint: &str) -> Option<String> {
        let hint = hint.to_lowercase().replace("rows", "datasetrow").replace("output", "");
        let hint = hint.replace("permission", "permissiondefinition");
        let fits =
            |kind: &&String| hint.trim_end_matches('s').ends_with(*kind) || kind.ends_with(&hint);
        let kind = self.ids.keys().filter(fits).max_by_key(|kind| kind.len());
        let kind = kind.filter(|_| rng.u8(..12) > 0).or_else(|| rng.choice(self.ids.keys()))?;
        rng.choice(&self.ids[kind]).cloned()
    }

    pub fn scalar(&self, rng: &mut Rng, kind: &str, field: &str, operation: &str) -> Value {
        let (odd, word) = (rng.u8(..7) == 0, format!("w{}", rng.u16(..400)));
        match (kind, field) {
            ("Boolean", _) => json!(rng.bool()),
            ("Int" | "Float", _) if odd => json!(rng.choice(ODD_NUMBERS)),
            ("Int" | "Float", _) => json!(rng.u8(1..3)),
            ("DateTime", _) => json!(rng.choice(TIMES)),
            ("JSON", _) if odd => json!([rng.choice(ODD_TEXT), 1e308, u64::MAX, null]),
            ("JSON", _) => json!({ *rng.choice(ODD_TEXT).unwrap(): rng.choice(ODD_TEXT) }),
            _ if odd && rng.u8(..10) == 0 => json!("é".repeat(70_000)),
            _ if odd => json!(rng.choice(ODD_TEXT)),
            ("ID", "id") => json!(self.id(rng, operation).unwrap_or(word)),
            ("ID", _) => json!(self.id(rng, field).unwrap_or(word)),
            (_, "after") => json!(rng.choice(&self.cursors)),
            (_, "email") => json!(format!("{word}@example.com")),
            (_, "csv") => json!(format!("email,teams\n{word}@example.com,{word}")),
            (_, "type") => json!("order"),
            (_, "id") => json!(format!("i{}", rng.u8(..3))),
            (_, "customRole" | "includes") => json!(rng.choice(ROLES)),
            (_, "action" | "definedPermissions") => json!(rng.choice(PERMISSIONS)),
            (_, "name") if operation.ends_with("Role") && rng.bool() => {
                json!(rng.choice(PERMISSIONS))
            }
            (_, "when") => json!(rng.choice(CONDITIONS)),
            (_, "document") if rng.bool() => {
                json!(format!("version: 2\nroles: [{{name: {word}}}]"))
            }
            (_, "document") => json!(format!("version: 1\nteams: [{{name: {word}}}]")),
            _ => json!(word),
        }
    }
}
