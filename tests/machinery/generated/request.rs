//! Builds a random, well-typed request for one root field, from introspection alone.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Map, Value, json};

use super::values::Seen;
use crate::support::{Client, text};

const INTROSPECTION: &str = "{ __schema { types { name kind isOneOf enumValues { name }
    possibleTypes { name } inputFields { name type { ...T } }
    fields { name type { ...T } args { name type { ...T } } } } } }
    fragment T on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }";
const DEPTH: usize = 4;

pub struct Schema(HashMap<String, Value>);

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn spelled(kind: &Value) -> String {
    match kind["kind"].as_str() {
        Some("NON_NULL") => format!("{}!", spelled(&kind["ofType"])),
        Some("LIST") => format!("[{}]", spelled(&kind["ofType"])),
        _ => text(&kind["name"]),
    }
}

impl Schema {
    pub async fn of(client: &Client) -> Self {
        let schema = client.query(INTROSPECTION).await.ok();
        Self(
            items(&schema["types"])
                .iter()
                .map(|kind| (text(&kind["name"]), kind.clone()))
                .collect(),
        )
    }

    /// Each root field, with the keyword of its operation.
    pub fn roots(&self) -> Vec<(&'static str, &Value)> {
        let of =
            |keyword, name: &str| items(&self.0[name]["fields"]).iter().map(move |f| (keyword, f));
        of("query", "Query").chain(of("mutation", "Mutation")).collect()
    }

    fn named(&self, kind: &Value) -> &Value {
        &self.0[spelled(kind).trim_matches(['[', ']', '!'])]
    }
}

pub struct Builder<'a> {
    pub schema: &'a Schema,
    pub seen: &'a Seen,
    pub rng: &'a mut Rng,
    pub declared: Vec<String>,
    pub variables: Map<String, Value>,
}

impl Builder<'_> {
    pub fn build(mut self, keyword: &str, root: &Value) -> (String, Value) {
        let body = self.field(root, 0);
        (format!("{keyword} {} {{ {body} }}", in_brackets(&self.declared)), self.variables.into())
    }

    fn field(&mut self, field: &Value, depth: usize) -> String {
        let (name, mut arguments) = (text(&field["name"]), Vec::new());
        for argument in items(&field["args"]) {
            // Small pages, or most requests would end at the cost limit.
            if argument["name"] == "first" && self.rng.u8(..10) > 0 {
                arguments.push("first: 3".to_owned());
            } else if self.wants(argument) {
                let variable = format!("v{}", self.declared.len());
                self.declared.push(format!("${variable}: {}", spelled(&argument["type"])));
                let value = self.input(&argument["type"], &text(&argument["name"]), &name);
                arguments.push(format!("{}: ${variable}", text(&argument["name"])));
                self.variables.insert(variable, value);
            }
        }
        let selection = self.selection(self.schema.named(&field["type"]), depth + 1);
        format!("{name}{} {selection}", in_brackets(&arguments))
    }

    fn selection(&mut self, kind: &Value, depth: usize) -> String {
        if let Some(member) = self.rng.choice(items(&kind["possibleTypes"])) {
            let inner = self.selection(&self.schema.0[&text(&member["name"])], depth);
            return format!("{{ ... on {} {inner} }}", text(&member["name"]));
        }
        if kind["kind"] != "OBJECT" {
            return String::new();
        }
        let (fields, mut chosen) = (items(&kind["fields"]), vec!["__typename".to_owned()]);
        for field in fields {
            let is_leaf = self.schema.named(&field["type"])["fields"].is_null()
                && self.schema.named(&field["type"])["kind"] != "UNION";
            if is_leaf || (depth <= DEPTH && self.rng.usize(..fields.len()) < 3) {
                chosen.push(self.field(field, depth));
            }
        }
        format!("{{ {} }}", chosen.join(" "))
    }

    fn wants(&mut self, input: &Value) -> bool {
        input["type"]["kind"] == "NON_NULL" || self.rng.u8(..5) < 2
    }

    fn input(&mut self, kind: &Value, field: &str, operation: &str) -> Value {
        let (named, inner) = (self.schema.named(kind), &kind["ofType"]);
        match kind["kind"].as_str().unwrap() {
            "NON_NULL" => self.input(inner, field, operation),
            _ if self.rng.u8(..40) == 0 => Value::Null,
            "LIST" => (0..self.rng.u8(..3)).map(|_| self.input(inner, field, operation)).collect(),
            "ENUM" => self.rng.choice(items(&named["enumValues"])).unwrap()["name"].clone(),
            "INPUT_OBJECT" => {
                let mut members: Vec<_> = items(&named["inputFields"]).iter().collect();
                if named["isOneOf"] == true {
                    members = Vec::from_iter(self.rng.choice(members));
                } else {
                    members.retain(|member| self.wants(member));
                }
                let mut object = json!({});
                for member in members {
                    let name = text(&member["name"]);
                    object[&name] = self.input(&member["type"], &name, operation);
                }
                object
            }
            _ => self.seen.scalar(self.rng, &text(&named["name"]), field, operation),
        }
    }
}

fn in_brackets(parts: &[String]) -> String {
    if parts.is_empty() { String::new() } else { format!("({})", parts.join(", ")) }
}
