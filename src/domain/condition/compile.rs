//! Turns the parser's tree into a program, and refuses what could never be evaluated.

use cel::IdedExpr;
use cel::common::ast::{
    CallExpr, ComprehensionExpr, EntryExpr, Expr, LiteralValue, MapExpr, SelectExpr,
    operators as op,
};

use super::names::{self, FUNCTIONS, VARIABLES, suggest};
use super::pattern::Pattern;
use super::program::{Binary, Fact, Macro, Node};
use super::syntax::{MAX_DEPTH, Source, operation, spell};

pub(super) fn compile(text: &str) -> Result<Node, String> {
    let (source, tree) = Source::parse(text)?;
    Compiler { source, locals: Vec::new(), depth: 0 }.node(&tree)
}

/// Visits the tree in the order of the source, which is how `source` keeps its place.
struct Compiler<'a> {
    source: Source<'a>,
    locals: Vec<&'a str>,
    depth: usize,
}

impl<'a> Compiler<'a> {
    fn node(&mut self, tree: &'a IdedExpr) -> Result<Node, String> {
        if self.depth == MAX_DEPTH {
            return Err(self.source.too_deep());
        }
        self.depth += 1;
        let node = match &tree.expr {
            Expr::Literal(LiteralValue::Boolean(value)) => Ok(Node::Bool(*value.inner())),
            Expr::Literal(LiteralValue::Int(number)) => Ok(Node::Int(*number.inner())),
            Expr::Literal(LiteralValue::UInt(number)) => Ok(Node::Uint(*number.inner())),
            Expr::Literal(LiteralValue::Double(number)) => Ok(Node::Double(*number.inner())),
            Expr::Literal(LiteralValue::String(text)) => Ok(Node::Text(text.inner().to_owned())),
            Expr::List(list) => {
                let items = list.elements.iter().map(|item| self.node(item));
                items.collect::<Result<_, _>>().map(Node::List)
            }
            Expr::Map(map) => self.map(map),
            Expr::Ident(name) => self.variable(name),
            Expr::Select(select) => self.select(select, tree),
            Expr::Call(call) => self.call(call, tree),
            Expr::Comprehension(expansion) => self.comprehension(expansion),
            Expr::Struct(message) => {
                message.type_name.split_terminator('.').for_each(|name| self.source.pass(name));
                Err(self.unsupported())
            }
            Expr::Literal(_) | Expr::Unspecified => Err(self.unsupported()),
        };
        self.depth -= 1;
        node
    }

    fn pair(&mut self, a: &'a IdedExpr, b: &'a IdedExpr) -> Result<Box<[Node; 2]>, String> {
        Ok(Box::new([self.node(a)?, self.node(b)?]))
    }

    fn unsupported(&self) -> String {
        self.source.fault("There is syntax that conditions do not support")
    }

    fn map(&mut self, map: &'a MapExpr) -> Result<Node, String> {
        let entries = map.entries.iter().map(|entry| match &entry.expr {
            EntryExpr::MapEntry(entry) => Ok((self.node(&entry.key)?, self.node(&entry.value)?)),
            EntryExpr::StructField(_) => Err(self.unsupported()),
        });
        entries.collect::<Result<_, _>>().map(Node::Map)
    }

    fn variable(&mut self, name: &str) -> Result<Node, String> {
        self.source.pass(name);
        if let Some(at) = self.locals.iter().rposition(|local| *local == name) {
            Ok(Node::Local(at))
        } else if name == "context" {
            Ok(Node::Fact(Fact::Context, name.to_owned()))
        } else if names::members(name).is_some() {
            let advice = format!("name a member, such as `{name}.properties`");
            Err(self.source.advice(format!("`{name}` stands alone"), advice))
        } else {
            let advice = suggest(name, VARIABLES.into_iter().chain(self.locals.iter().copied()));
            Err(self.source.advice(format!("There is an unknown variable `{name}`"), advice))
        }
    }

    fn select(&mut self, select: &'a SelectExpr, tree: &IdedExpr) -> Result<Node, String> {
        let field = &select.field;
        if let Expr::Ident(variable) = &select.operand.expr
            && !self.locals.contains(&variable.as_str())
            && let Some(members) = names::members(variable)
        {
            self.source.pass(variable);
            self.source.pass(field);
            return match members.iter().find(|(name, _)| name == field) {
                Some((_, fact)) if select.test => Ok(Node::HasFact(*fact)),
                Some((_, fact)) => Ok(Node::Fact(*fact, spell(tree))),
                None => Err(self.source.advice(
                    format!("`{variable}` has no member `{field}`"),
                    suggest(field, members.iter().map(|(name, _)| *name)),
                )),
            };
        }
        let parts = Box::new([self.node(&select.operand)?, Node::Text(field.clone())]);
        self.source.pass(field);
        Ok(if select.test {
            Node::Binary(Binary::Has, parts)
        } else {
            Node::Index(parts, spell(tree))
        })
    }

    fn call(&mut self, call: &'a CallExpr, tree: &IdedExpr) -> Result<Node, String> {
        let name = call.func_name.as_str();
        match (name, call.args.as_slice()) {
            (op::LOGICAL_OR, [a, b]) => Ok(Node::Logic(true, self.pair(a, b)?)),
            (op::LOGICAL_AND, [a, b]) => Ok(Node::Logic(false, self.pair(a, b)?)),
            (op::INDEX, [a, b]) => Ok(Node::Index(self.pair(a, b)?, spell(tree))),
            (op::CONDITIONAL, [a, b, c]) => {
                Ok(Node::Ternary(Box::new([self.node(a)?, self.node(b)?, self.node(c)?])))
            }
            _ => self.function(call),
        }
    }

    fn function(&mut self, call: &'a CallExpr) -> Result<Node, String> {
        let (name, method) = (call.func_name.as_str(), call.target.is_some());
        let target = call.target.as_deref().map(|target| self.node(target)).transpose()?;
        // An operator has a name such as `_+_`, which is not in the source.
        if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '.') {
            self.source.pass(name);
        }
        let (unary, binary) = (names::unary(name, method), names::binary(name, method));
        let (first, rest) = match (target, call.args.as_slice()) {
            (Some(target), rest) => (target, rest),
            (None, [text, pattern]) if name == "matches" => {
                let pattern = self.pattern(pattern)?;
                return Ok(Node::Matches(Box::new(self.node(text)?), pattern));
            }
            (None, [only]) if unary.is_some() => (self.node(only)?, &[][..]),
            (None, [first, _]) if binary.is_some() => (self.node(first)?, &call.args[1..]),
            _ => return Err(self.bad_call(name)),
        };
        match (unary, binary, rest) {
            (Some(function), _, []) => Ok(Node::Unary(function, Box::new(first))),
            (_, Some(function), [second]) => {
                Ok(Node::Binary(function, Box::new([first, self.node(second)?])))
            }
            (.., [pattern]) if name == "matches" => {
                Ok(Node::Matches(Box::new(first), self.pattern(pattern)?))
            }
            _ => Err(self.bad_call(name)),
        }
    }

    fn pattern(&self, tree: &IdedExpr) -> Result<Pattern, String> {
        let pattern = match &tree.expr {
            Expr::Literal(LiteralValue::String(text)) => Pattern::compile(text.inner()),
            _ => Err("must be text in quotes".to_owned()),
        };
        pattern.map_err(|why| self.source.advice("There is a bad pattern", format!("it {why}")))
    }

    fn bad_call(&self, name: &str) -> String {
        match FUNCTIONS.iter().find(|(known, _)| *known == name) {
            Some((_, usage)) => self
                .source
                .advice(format!("`{name}` is called wrongly"), format!("write `{usage}`")),
            None => self.source.advice(
                format!("There is an unknown function `{name}`"),
                suggest(name, FUNCTIONS.map(|(known, _)| known)),
            ),
        }
    }

    /// The parser expands each macro to a fold, whose step tells which macro it was. Run as a fold,
    /// `map` and `filter` would copy their result for every item.
    fn comprehension(&mut self, fold: &'a ComprehensionExpr) -> Result<Node, String> {
        let range = self.node(&fold.iter_range)?;
        self.source.pass(&fold.iter_var);
        self.locals.push(&fold.iter_var);
        let body = match operation(&fold.loop_step) {
            Some((op::LOGICAL_OR, [_, test])) => Macro::Quantify(true, self.node(test)?),
            Some((op::LOGICAL_AND, [_, test])) => Macro::Quantify(false, self.node(test)?),
            Some((op::CONDITIONAL, [test, step, _])) => match fold.accu_init.expr {
                Expr::List(_) => Macro::Collect { keep: self.node(test)?, give: self.item(step)? },
                _ => Macro::ExistsOne(self.node(test)?),
            },
            _ => Macro::Collect { keep: Node::Bool(true), give: self.item(&fold.loop_step)? },
        };
        self.locals.pop();
        Ok(Node::Loop(Box::new(range), Box::new(body)))
    }

    /// The `item` in the step `result + [item]`.
    fn item(&mut self, step: &'a IdedExpr) -> Result<Node, String> {
        let Some((op::ADD, [_, IdedExpr { expr: Expr::List(list), .. }])) = operation(step) else {
            return Err(self.unsupported());
        };
        match list.elements.as_slice() {
            // For `filter` the parser adds this use of the variable, so the source has none to pass.
            [IdedExpr { expr: Expr::Ident(name), .. }]
                if self.locals.last() == Some(&name.as_str()) =>
            {
                Ok(Node::Local(self.locals.len() - 1))
            }
            [item] => self.node(item),
            _ => Err(self.unsupported()),
        }
    }
}
