//! The specification's rules for selections, fragments and directives.

use std::collections::HashSet;

use async_graphql::indexmap::IndexMap;
use async_graphql::parser::types::{
    Directive, ExecutableDocument, Field, FragmentSpread, OperationType, Selection, SelectionSet,
    TypeCondition,
};
use async_graphql::registry::{
    __DirectiveLocation as Location, MetaInputValue, MetaType, Registry,
};
use async_graphql::{Name, Pos, Positioned, ServerResult};
use async_graphql_value::Value;

use super::input::InputCheck;
use super::limits::{ALIASES, NESTING, OPERATIONS};
use super::variables::Declared;
use super::{Fragments, fault, root_type};

/// Gives the variables of each operation, in the order of `document.operations`.
pub fn document(registry: &Registry, document: &ExecutableDocument) -> ServerResult<Vec<Declared>> {
    if document.operations.iter().len() > OPERATIONS {
        return Err(fault::over_limit("operation", OPERATIONS, "Send only the one to run."));
    }
    let (mut declared, mut used) = (Vec::new(), HashSet::new());
    for (_, operation) in document.operations.iter() {
        let root = root_type(registry, operation)?;
        let mut walk = Walk {
            registry,
            fragments: &document.fragments,
            variables: Declared::new(registry, &operation.node.variable_definitions)?,
            finished: HashSet::new(),
            open: Vec::new(),
            aliases: 0,
        };
        for variable in &operation.node.variable_definitions {
            walk.directives(&variable.node.directives, Location::VARIABLE_DEFINITION)?;
        }
        let location = match operation.node.ty {
            OperationType::Query => Location::QUERY,
            OperationType::Mutation => Location::MUTATION,
            OperationType::Subscription => Location::SUBSCRIPTION,
        };
        walk.directives(&operation.node.directives, location)?;
        walk.selections(root, &operation.node.selection_set.node, 1)?;
        walk.variables.ensure_all_used()?;
        declared.push(walk.variables);
        used.extend(walk.finished);
    }
    match document.fragments.iter().find(|(name, _)| !used.contains(name)) {
        Some((name, unused)) => {
            Err(fault::invalid(format!("Fragment `{name}` is not used."), unused.pos))
        }
        None => Ok(declared),
    }
}

/// A walk over one operation that enters each of its fragments once.
struct Walk<'a> {
    registry: &'a Registry,
    fragments: &'a Fragments,
    variables: Declared,
    finished: HashSet<&'a Name>,
    open: Vec<&'a Name>,
    aliases: usize,
}

impl<'a> Walk<'a> {
    fn selections(
        &mut self,
        parent: &'a MetaType,
        set: &'a SelectionSet,
        level: usize,
    ) -> ServerResult<()> {
        if level > NESTING {
            return Err(fault::too_nested());
        }
        set.items.iter().try_for_each(|selection| match &selection.node {
            Selection::Field(field) => self.field(parent, field, level),
            Selection::FragmentSpread(spread) => self.spread(parent, spread, level),
            Selection::InlineFragment(Positioned { node, .. }) => {
                self.directives(&node.directives, Location::INLINE_FRAGMENT)?;
                let ty = node
                    .type_condition
                    .as_ref()
                    .map_or(Ok(parent), |on| self.narrow(parent, on))?;
                self.selections(ty, &node.selection_set.node, level + 1)
            }
        })
    }

    fn field(
        &mut self,
        parent: &'a MetaType,
        field: &'a Positioned<Field>,
        level: usize,
    ) -> ServerResult<()> {
        let Positioned { node, pos } = field;
        let name = node.name.node.as_str();
        self.aliases += usize::from(node.alias.is_some());
        if self.aliases > ALIASES {
            return Err(fault::over_limit("alias", ALIASES, "Split the request."));
        }
        let no_arguments = IndexMap::new();
        let (ty, arguments) = match parent.field_by_name(name) {
            Some(known) => (known.ty.as_str(), &known.args),
            None if name == "__typename" => ("String!", &no_arguments),
            None => {
                let hint =
                    fault::suggestion(name, parent.fields().into_iter().flat_map(IndexMap::keys));
                let message = format!("Type {} has no field `{name}`.{hint}", parent.name());
                return Err(fault::invalid(message, *pos));
            }
        };
        self.arguments(name, arguments, &node.arguments, *pos)?;
        self.directives(&node.directives, Location::FIELD)?;
        let set = &node.selection_set.node;
        let composite = self.registry.concrete_type_by_name(ty).filter(|ty| ty.is_composite());
        let problem = match (composite, set.items.is_empty()) {
            (Some(ty), false) => return self.selections(ty, set, level + 1),
            (None, true) => return Ok(()),
            (Some(_), true) => "choose its fields in braces",
            (None, false) => "it has no fields to choose",
        };
        Err(fault::invalid(format!("`{name}` has type {ty}: {problem}."), *pos))
    }

    fn spread(
        &mut self,
        parent: &'a MetaType,
        spread: &'a Positioned<FragmentSpread>,
        level: usize,
    ) -> ServerResult<()> {
        let name = &spread.node.fragment_name.node;
        let refuse = |problem| fault::invalid(format!("Fragment `{name}` {problem}."), spread.pos);
        let fragment = &self.fragments.get(name).ok_or_else(|| refuse("is not defined"))?.node;
        if self.open.contains(&name) {
            return Err(refuse("includes itself"));
        }
        self.directives(&spread.node.directives, Location::FRAGMENT_SPREAD)?;
        let ty = self.narrow(parent, &fragment.type_condition)?;
        if !self.finished.contains(name) {
            self.open.push(name);
            self.directives(&fragment.directives, Location::FRAGMENT_DEFINITION)?;
            self.selections(ty, &fragment.selection_set.node, level + 1)?;
            self.finished.extend(self.open.pop());
        }
        Ok(())
    }

    fn narrow(
        &self,
        parent: &MetaType,
        condition: &Positioned<TypeCondition>,
    ) -> ServerResult<&'a MetaType> {
        let name = condition.node.on.node.as_str();
        let known = self.registry.types.get(name);
        known.filter(|ty| ty.is_composite() && parent.type_overlap(ty)).ok_or_else(|| {
            let message =
                format!("A fragment on `{name}` can never apply to type {}.", parent.name());
            fault::invalid(message, condition.pos)
        })
    }

    fn directives(
        &mut self,
        directives: &[Positioned<Directive>],
        location: Location,
    ) -> ServerResult<()> {
        for (index, Positioned { node, pos }) in directives.iter().enumerate() {
            let name = node.name.node.as_str();
            let refuse = |problem| fault::invalid(format!("Directive `@{name}` {problem}."), *pos);
            let known = self.registry.directives.get(name).ok_or_else(|| refuse("is not known"))?;
            if !known.locations.contains(&location) {
                return Err(refuse("cannot be used here"));
            }
            if directives[..index].iter().any(|earlier| earlier.node.name == node.name) {
                return Err(refuse("is given more than once"));
            }
            self.arguments(name, &known.args, &node.arguments, *pos)?;
        }
        Ok(())
    }

    fn arguments(
        &mut self,
        owner: &str,
        known: &IndexMap<String, MetaInputValue>,
        given: &[(Positioned<Name>, Positioned<Value>)],
        at: Pos,
    ) -> ServerResult<()> {
        let mut check =
            InputCheck { registry: self.registry, declared: Some(&mut self.variables), at };
        check.members(owner, known, given.iter().map(|(name, value)| (&name.node, &value.node)))
    }
}
