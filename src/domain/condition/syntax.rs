//! Parses the source of a condition, and finds the places that errors speak of.
//!
//! This uses the `cel` crate's Pratt parser. Unlike its generated one, it needs little stack and
//! keeps no cache that grows with what it has parsed.

use std::fmt::Display;

use cel::common::ast::{Expr, LiteralValue, operators as op};
use cel::parser::PrattParser;
use cel::parser::pratt_parser::{Lexer, TokenKind};
use cel::{IdedExpr, ParseError};

const MAX_CHARACTERS: usize = 2_000;
/// How deeply brackets, operators and calls may nest.
pub(super) const MAX_DEPTH: usize = 48;

/// The source, and a place in it. The parser's tree has no positions, so whoever walks it in the
/// order of the source moves the place along by passing each name.
pub(super) struct Source<'a> {
    text: &'a str,
    names: std::vec::IntoIter<(usize, &'a str)>,
    place: usize,
}

impl<'a> Source<'a> {
    pub(super) fn parse(text: &'a str) -> Result<(Self, IdedExpr), String> {
        let mut source = Self { text, names: Vec::new().into_iter(), place: 0 };
        if let Some((place, _)) = text.char_indices().nth(MAX_CHARACTERS) {
            source.place = place;
            return Err(source.fault(format!("The condition passes {MAX_CHARACTERS} characters")));
        }
        source.scan()?;
        match PrattParser::new().parse(text) {
            Ok(tree) => Ok((source, tree)),
            Err(errors) => Err(source.syntax_error(&errors.errors)),
        }
    }

    fn scan(&mut self) -> Result<(), String> {
        let (mut lexer, mut names, mut depth) = (Lexer::new(self.text), Vec::new(), 0_usize);
        for _ in 0..self.text.len() {
            let token = lexer.lex();
            self.place = token.start;
            match token.kind {
                TokenKind::TokEnd | TokenKind::TokError => break,
                TokenKind::TokIdent | TokenKind::TokReservedWord => {
                    names.extend(self.text.get(token.start..token.end).map(|n| (token.start, n)));
                }
                TokenKind::TokNull => {
                    return Err(self.advice("There is `null`", "test a member with `has()`"));
                }
                TokenKind::TokBytes => return Err(self.advice("There are bytes", "use text")),
                TokenKind::TokLeftParen | TokenKind::TokLeftBracket | TokenKind::TokLeftBrace => {
                    depth += 1;
                }
                TokenKind::TokRightParen
                | TokenKind::TokRightBracket
                | TokenKind::TokRightBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > MAX_DEPTH {
                return Err(self.too_deep());
            }
        }
        (self.names, self.place) = (names.into_iter(), 0);
        Ok(())
    }

    fn syntax_error(&mut self, errors: &[ParseError]) -> String {
        let placed = errors.iter().filter(|error| error.pos.0 > 0);
        let Some(error) = placed.min_by_key(|error| error.pos) else {
            return self.fault("There is a syntax error");
        };
        // The parser counts columns in bytes.
        let lines = self.text.split_inclusive('\n').take(error.pos.0.unsigned_abs() - 1);
        self.place = lines.map(str::len).sum::<usize>() + error.pos.1.unsigned_abs().max(1) - 1;
        if self.place >= self.text.trim_end().len() {
            return self.fault("The condition ends too soon");
        }
        let detail = error.msg.trim_start_matches("Syntax error: ").replace("<EOF>", "the end");
        self.advice("There is a syntax error", detail.lines().next().unwrap_or("unexpected token"))
    }

    /// Moves to the next use of `name`.
    pub(super) fn pass(&mut self, name: &str) {
        let name = name.trim_start_matches('.');
        if let Some((place, _)) = self.names.find(|(_, other)| *other == name) {
            self.place = place;
        }
    }

    pub(super) fn too_deep(&self) -> String {
        self.fault(format!("The condition nests more than {MAX_DEPTH} levels deep"))
    }

    pub(super) fn fault(&self, what: impl Display) -> String {
        format!("{what} at {}.", self.position())
    }

    pub(super) fn advice(&self, what: impl Display, advice: impl Display) -> String {
        format!("{what} at {}: {advice}.", self.position())
    }

    fn position(&self) -> String {
        let before = &self.text[..self.text.floor_char_boundary(self.place)];
        let column = before.chars().rev().take_while(|c| *c != '\n').count() + 1;
        if self.text.trim_end().contains('\n') || before.contains('\n') {
            format!("line {}, column {column}", before.matches('\n').count() + 1)
        } else {
            format!("column {column}")
        }
    }
}

/// The name and arguments of an operator or function.
pub(super) fn operation(tree: &IdedExpr) -> Option<(&str, &[IdedExpr])> {
    if let Expr::Call(call) = &tree.expr { Some((&call.func_name, &call.args)) } else { None }
}

/// How a reason names a member. It comes from the source alone, so it shows nothing of the facts.
pub(super) fn spell(tree: &IdedExpr) -> String {
    match (&tree.expr, operation(tree)) {
        (Expr::Ident(name), _) => name.clone(),
        (Expr::Select(select), _) => format!("{}.{}", spell(&select.operand), select.field),
        (Expr::Literal(LiteralValue::String(text)), _) => format!("{:?}", text.inner()),
        (Expr::Literal(LiteralValue::Int(number)), _) => number.inner().to_string(),
        (_, Some((op::INDEX, [collection, key]))) => {
            format!("{}[{}]", spell(collection), spell(key))
        }
        _ => "(…)".to_owned(),
    }
}
