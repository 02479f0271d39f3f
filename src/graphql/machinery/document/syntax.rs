//! The grammar of operations, fragments and selections.
//!
//! The library's parser is not used. It keeps the last of two input fields with one name, reads
//! `[nullable]` as `[null, able]` and `[01]` as `[0, 1]`, and refuses some valid documents.

use std::collections::HashMap;

use async_graphql::parser::types::{
    DocumentOperations, ExecutableDocument, Field, FragmentDefinition, FragmentSpread,
    InlineFragment, OperationDefinition, OperationType, Selection, SelectionSet, TypeCondition,
    VariableDefinition,
};
use async_graphql::{Name, Positioned, ServerResult};

use super::parser::Parser;
use super::tokens::{Token, syntax_error};
use super::{Definition, fault};

pub fn parse(text: &str) -> ServerResult<ExecutableDocument> {
    let parser = &mut Parser::new(text)?;
    let (mut named, mut unnamed, mut fragments) = (HashMap::new(), Vec::new(), HashMap::new());
    while parser.next != Token::End {
        if skip_description(parser) && parser.sees("{") {
            return Err(parser.expected("`query` after a description"));
        }
        let at = parser.at;
        if parser.accept("fragment") {
            let (name, fragment) = fragment(parser)?;
            define("Fragment", &mut fragments, name, Positioned::new(fragment, at))?;
            continue;
        }
        match operation(parser)? {
            (Some(name), operation) => define("Operation", &mut named, name, operation)?,
            (None, operation) => unnamed.push(operation),
        }
    }
    let operations = match unnamed.pop() {
        None if named.is_empty() => return Err(parser.expected("an operation")),
        None => DocumentOperations::Multiple(named),
        Some(only) if named.is_empty() && unnamed.is_empty() => DocumentOperations::Single(only),
        Some(one) => {
            let message = "The document has several operations: give each a name.";
            return Err(fault::invalid(message, one.pos));
        }
    };
    Ok(ExecutableDocument { operations, fragments })
}

fn define<T>(
    kind: &str,
    defined: &mut HashMap<Name, Positioned<T>>,
    name: Name,
    definition: Positioned<T>,
) -> ServerResult<()> {
    let at = definition.pos;
    match defined.insert(name.clone(), definition) {
        Some(_) => Err(fault::invalid(format!("{kind} `{name}` is defined twice."), at)),
        None => Ok(()),
    }
}

fn skip_description(parser: &mut Parser<'_>) -> bool {
    let described = matches!(parser.next, Token::Text(_));
    if described {
        parser.advance();
    }
    described
}

fn operation(parser: &mut Parser<'_>) -> ServerResult<(Option<Name>, Definition)> {
    let at = parser.at;
    let ty = if parser.sees("{") || parser.accept("query") {
        OperationType::Query
    } else if parser.accept("mutation") {
        OperationType::Mutation
    } else if parser.accept("subscription") {
        OperationType::Subscription
    } else {
        return Err(parser.expected("`query`, `mutation`, `fragment` or `{`"));
    };
    let name = if matches!(parser.next, Token::Name(_)) { Some(parser.name()?.node) } else { None };
    // The specification has no empty `()` here, but released programs may send it.
    let variable_definitions = if parser.accept("(") {
        parser.until(")", |parser| parser.positioned(variable))?
    } else {
        Vec::new()
    };
    let (directives, selection_set) = (parser.directives()?, selection_set(parser)?);
    let operation = OperationDefinition { ty, variable_definitions, directives, selection_set };
    Ok((name, Positioned::new(operation, at)))
}

fn variable(parser: &mut Parser<'_>) -> ServerResult<VariableDefinition> {
    skip_description(parser);
    parser.require("$")?;
    let name = parser.name()?;
    parser.require(":")?;
    let var_type = parser.positioned(Parser::ty)?;
    let mut default_value = None;
    if parser.accept("=") {
        let at = parser.at;
        let constant = parser.value()?.into_const();
        let constant = constant.ok_or_else(|| syntax_error("a default holds a variable", at))?;
        default_value = Some(Positioned::new(constant, at));
    }
    Ok(VariableDefinition { name, var_type, default_value, directives: parser.directives()? })
}

fn fragment(parser: &mut Parser<'_>) -> ServerResult<(Name, FragmentDefinition)> {
    if parser.sees("on") {
        return Err(parser.expected("the fragment's name"));
    }
    let name = parser.name()?.node;
    let fragment = FragmentDefinition {
        type_condition: parser.positioned(type_condition)?,
        directives: parser.directives()?,
        selection_set: selection_set(parser)?,
    };
    Ok((name, fragment))
}

fn type_condition(parser: &mut Parser<'_>) -> ServerResult<TypeCondition> {
    parser.require("on")?;
    Ok(TypeCondition { on: parser.name()? })
}

fn selection_set(parser: &mut Parser<'_>) -> ServerResult<Positioned<SelectionSet>> {
    parser.positioned(|parser| {
        parser.require("{")?;
        if parser.sees("}") {
            return Err(parser.expected("a field"));
        }
        Ok(SelectionSet { items: parser.until("}", |parser| parser.positioned(selection))? })
    })
}

fn selection(parser: &mut Parser<'_>) -> ServerResult<Selection> {
    let at = parser.at;
    if !parser.accept("...") {
        return parser.positioned(field).map(Selection::Field);
    }
    let type_condition = match parser.next {
        Token::Name("on") => Some(parser.positioned(type_condition)?),
        Token::Name(_) => {
            let spread =
                FragmentSpread { fragment_name: parser.name()?, directives: parser.directives()? };
            return Ok(Selection::FragmentSpread(Positioned::new(spread, at)));
        }
        _ => None,
    };
    let (directives, selection_set) = (parser.directives()?, selection_set(parser)?);
    let fragment = InlineFragment { type_condition, directives, selection_set };
    Ok(Selection::InlineFragment(Positioned::new(fragment, at)))
}

fn field(parser: &mut Parser<'_>) -> ServerResult<Field> {
    let first = parser.name()?;
    let (alias, name) =
        if parser.accept(":") { (Some(first), parser.name()?) } else { (None, first) };
    let (arguments, directives) = (parser.arguments()?, parser.directives()?);
    let selection_set = if parser.sees("{") { selection_set(parser)? } else { Default::default() };
    Ok(Field { alias, name, arguments, directives, selection_set })
}
