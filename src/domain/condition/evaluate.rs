//! Walks a compiled condition. The compiler has bounded its depth.

use std::rc::Rc;

use super::budget::Budget;
use super::facts::{Facts, Properties};
use super::program::{Fact, Macro, Node};
use super::unmet::{Fault, Outcome, Unmet, settle};
use super::value::{Content, Member, Value};
use super::{functions, json};

pub(super) fn evaluate(program: &Node, facts: &Facts<'_>, work: &mut u32) -> Result<(), Unmet> {
    let mut run =
        Run { facts, budget: Budget::default(), read: Default::default(), locals: Vec::new() };
    let result = run.test(program);
    *work = work.saturating_add(run.budget.spent());
    if result? { Ok(()) } else { Err(Unmet::False) }
}

struct Run<'a> {
    facts: &'a Facts<'a>,
    budget: Budget,
    /// The facts that were read so far, so that none is parsed or formatted twice.
    read: [Option<Value<'a>>; Fact::COUNT],
    locals: Vec<Value<'a>>,
}

impl<'a> Run<'a> {
    fn test(&mut self, node: &'a Node) -> Outcome<'a, bool> {
        self.value(node)?.as_bool()
    }

    fn value(&mut self, node: &'a Node) -> Outcome<'a, Value<'a>> {
        self.budget.spend(1)?;
        match node {
            Node::Bool(value) => Ok(Value::Bool(*value)),
            Node::Int(number) => Ok(Value::Int(*number)),
            Node::Uint(number) => Ok(Value::Uint(*number)),
            Node::Double(number) => Value::double(*number),
            Node::Text(text) => Ok(Value::borrowed(text)),
            Node::List(items) => {
                let items = items.iter().map(|item| self.value(item));
                Ok(Value::List(Rc::new(items.collect::<Result<_, _>>()?)))
            }
            Node::Map(entries) => self.map(entries),
            Node::Fact(fact, name) => self.fact(*fact)?.ok_or(Fault::Missing(name)),
            Node::HasFact(fact) => Ok(Value::Bool(self.fact(*fact)?.is_some())),
            Node::Local(at) => {
                self.locals.get(*at).cloned().ok_or(Fault::Error("a variable has no value"))
            }
            Node::Index(parts, path) => {
                let (collection, key) = (self.value(&parts[0])?, self.value(&parts[1])?);
                functions::index(&collection, &key, &mut self.budget)?.ok_or(Fault::Missing(path))
            }
            Node::Logic(decisive, terms) => {
                settle(*decisive, terms.iter().map(|term| self.test(term))).map(Value::Bool)
            }
            Node::Ternary(parts) => {
                let [test, then, otherwise] = &**parts;
                if self.test(test)? { self.value(then) } else { self.value(otherwise) }
            }
            Node::Unary(function, argument) => {
                functions::unary(*function, self.value(argument)?, &mut self.budget)
            }
            Node::Binary(function, arguments) => {
                let (a, b) = (self.value(&arguments[0])?, self.value(&arguments[1])?);
                functions::binary(*function, &a, &b, &mut self.budget)
            }
            Node::Matches(text, pattern) => {
                pattern.matches(self.value(text)?.as_text()?, &mut self.budget).map(Value::Bool)
            }
            Node::Loop(range, body) => self.run_macro(range, body),
        }
    }

    fn fact(&mut self, fact: Fact) -> Outcome<'a, Option<Value<'a>>> {
        if let Some(value) = &self.read[fact as usize] {
            return Ok(Some(value.clone()));
        }
        let (facts, budget) = (self.facts, &mut self.budget);
        let supplied = |supplied| Properties { stored: None, supplied };
        let value = match fact {
            Fact::SubjectKey => return Ok(facts.subject_key.map(Value::borrowed)),
            Fact::SubjectEmail => return Ok(facts.subject_email.map(Value::borrowed)),
            Fact::ResourceType => return Ok(Some(Value::borrowed(facts.resource_type))),
            Fact::SubjectId => Value::owned(facts.subject_id.to_string()),
            Fact::ResourceId => Value::owned(facts.resource_id.to_string()),
            Fact::SubjectProperties => json::merge(facts.subject_properties, budget)?,
            Fact::ResourceProperties => json::merge(facts.resource_properties, budget)?,
            Fact::ActionProperties => json::merge(supplied(facts.action_properties), budget)?,
            Fact::Context => json::merge(supplied(facts.context), budget)?,
        };
        self.read[fact as usize] = Some(value.clone());
        Ok(Some(value))
    }

    fn map(&mut self, entries: &'a [(Node, Node)]) -> Outcome<'a, Value<'a>> {
        let mut members = Vec::new();
        for (key, value) in entries {
            let key = self.value(key)?.as_text()?.clone();
            self.budget.spend_bytes(key.len())?;
            members.push(Member { key, content: Content::Ready(self.value(value)?) });
        }
        members.sort_by(|a, b| str::cmp(&a.key, &b.key));
        if members.windows(2).any(|pair| *pair[0].key == *pair[1].key) {
            return Err(Fault::Error("it builds a map with the same key twice"));
        }
        Ok(Value::Map(Rc::new(members)))
    }

    fn run_macro(&mut self, range: &'a Node, body: &'a Macro) -> Outcome<'a, Value<'a>> {
        let items = match self.value(range)? {
            Value::List(items) => items,
            Value::Map(members) => {
                self.budget.spend(members.len())?;
                Rc::new(members.iter().map(|member| Value::Text(member.key.clone())).collect())
            }
            other => return Err(other.is_not("a list or a map")),
        };
        match body {
            Macro::Quantify(decisive, test) => {
                let terms = items.iter().map(|item| self.with(item, test)?.as_bool());
                settle(*decisive, terms).map(Value::Bool)
            }
            Macro::ExistsOne(test) => {
                let mut count = 0;
                for item in items.iter() {
                    count += usize::from(self.with(item, test)?.as_bool()?);
                }
                Ok(Value::Bool(count == 1))
            }
            Macro::Collect { keep, give } => {
                let mut results = Vec::new();
                for item in items.iter() {
                    if self.with(item, keep)?.as_bool()? {
                        results.push(self.with(item, give)?);
                    }
                }
                Ok(Value::List(Rc::new(results)))
            }
        }
    }

    /// Evaluates `node` with `item` as the innermost variable.
    fn with(&mut self, item: &Value<'a>, node: &'a Node) -> Outcome<'a, Value<'a>> {
        self.locals.push(item.clone());
        let result = self.value(node);
        self.locals.pop();
        result
    }
}
