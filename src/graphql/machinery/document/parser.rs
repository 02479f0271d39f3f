//! A cursor over a document's tokens, and the grammar of values, types and directives.

use async_graphql::indexmap::IndexMap;
use async_graphql::parser::types::{BaseType, Directive, Type};
use async_graphql::{Name, Pos, Positioned, ServerError, ServerResult};
use async_graphql_value::Value;

use super::fault;
use super::tokens::{self, Token};

pub type Argument = (Positioned<Name>, Positioned<Value>);

/// Its recursion is as deep as the brackets are, which [`tokens::split`] bounds.
pub struct Parser<'a> {
    pub next: Token<'a>,
    pub at: Pos,
    rest: std::vec::IntoIter<(Token<'a>, Pos)>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> ServerResult<Self> {
        let rest = tokens::split(text)?.into_iter();
        let mut parser = Self { next: Token::End, at: Pos::default(), rest };
        parser.advance();
        Ok(parser)
    }

    pub fn advance(&mut self) {
        (self.next, self.at) = self.rest.next().unwrap_or((Token::End, self.at));
    }

    /// Whether this punctuator or keyword is next.
    pub fn sees(&self, word: &str) -> bool {
        matches!(self.next, Token::Punctuator(next) | Token::Name(next) if next == word)
    }

    pub fn accept(&mut self, word: &str) -> bool {
        let seen = self.sees(word);
        if seen {
            self.advance();
        }
        seen
    }

    pub fn require(&mut self, word: &str) -> ServerResult<()> {
        if self.accept(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Does not say what it found, which may be a password.
    pub fn expected(&self, what: &str) -> ServerError {
        tokens::syntax_error(&format!("expected {what}"), self.at)
    }

    pub fn positioned<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> ServerResult<T>,
    ) -> ServerResult<Positioned<T>> {
        let at = self.at;
        Ok(Positioned::new(read(self)?, at))
    }

    /// Any number of items, and the bracket that ends them.
    pub fn until<T>(
        &mut self,
        close: &str,
        mut read: impl FnMut(&mut Self) -> ServerResult<T>,
    ) -> ServerResult<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(close) {
            if matches!(self.next, Token::End | Token::Punctuator("}" | "]" | ")")) {
                return Err(self.expected(&format!("`{close}`")));
            }
            items.push(read(self)?);
        }
        Ok(items)
    }

    pub fn name(&mut self) -> ServerResult<Positioned<Name>> {
        let Token::Name(name) = self.next else { return Err(self.expected("a name")) };
        let name = Positioned::new(Name::new(name), self.at);
        self.advance();
        Ok(name)
    }

    pub fn ty(&mut self) -> ServerResult<Type> {
        let base = if self.accept("[") {
            let item = self.ty()?;
            self.require("]")?;
            BaseType::List(Box::new(item))
        } else {
            BaseType::Named(self.name()?.node)
        };
        Ok(Type { base, nullable: !self.accept("!") })
    }

    pub fn directives(&mut self) -> ServerResult<Vec<Positioned<Directive>>> {
        let mut directives = Vec::new();
        while self.sees("@") {
            directives.push(self.positioned(|parser| {
                parser.advance();
                Ok(Directive { name: parser.name()?, arguments: parser.arguments()? })
            })?);
        }
        Ok(directives)
    }

    pub fn arguments(&mut self) -> ServerResult<Vec<Argument>> {
        if !self.accept("(") {
            return Ok(Vec::new());
        }
        if self.sees(")") {
            return Err(self.expected("an argument"));
        }
        self.until(")", Self::argument)
    }

    fn argument(&mut self) -> ServerResult<Argument> {
        let name = self.name()?;
        self.require(":")?;
        Ok((name, self.positioned(Self::value)?))
    }

    pub fn value(&mut self) -> ServerResult<Value> {
        if self.accept("$") {
            return Ok(Value::Variable(self.name()?.node));
        }
        if self.accept("[") {
            return self.until("]", Self::value).map(Value::List);
        }
        if self.accept("{") {
            return object(self.until("}", Self::argument)?);
        }
        let value = match &mut self.next {
            Token::Name("null") => Value::Null,
            Token::Name("true") => Value::Boolean(true),
            Token::Name("false") => Value::Boolean(false),
            Token::Name(name) => Value::Enum(Name::new(*name)),
            Token::Number(number) => Value::Number(number.clone()),
            Token::Text(text) => Value::String(std::mem::take(text)),
            Token::Punctuator(_) | Token::End => return Err(self.expected("a value")),
        };
        self.advance();
        Ok(value)
    }
}

fn object(given: Vec<Argument>) -> ServerResult<Value> {
    let mut fields = IndexMap::new();
    for (Positioned { node: name, pos }, value) in given {
        if fields.insert(name.clone(), value.node).is_some() {
            let message = format!("`{name}` is given more than once.");
            return Err(fault::bad_field(&name, message, Some(pos)));
        }
    }
    Ok(Value::Object(fields))
}
