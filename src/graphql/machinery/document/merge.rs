//! The specification's field collection, done ahead of execution.
//!
//! The library runs a field once for each time that it is written. Here fragments are written out,
//! `@skip` and `@include` applied, and fields that share a response key made into one.

use async_graphql::indexmap::IndexMap;
use async_graphql::parser::types::{
    Directive, Field, InlineFragment, OperationDefinition, OperationType, Selection, SelectionSet,
    TypeCondition,
};
use async_graphql::registry::{MetaType, Registry};
use async_graphql::{Name, Pos, Positioned, ServerResult, Variables};
use async_graphql_value::{ConstValue, Value};

use super::limits::{DEPTH, EXPANSION, NESTING};
use super::value::Input;
use super::{Definition, Fragments, fault, root_type};

type Groups<'a> = IndexMap<&'a Name, (&'a Positioned<Field>, Vec<&'a SelectionSet>)>;

pub struct Merger<'a> {
    registry: &'a Registry,
    fragments: &'a Fragments,
    /// Without variables every selection is kept, so that conflicts are found in all of them.
    variables: Option<&'a Variables>,
    expanded: usize,
    met_condition: bool,
}

impl<'a> Merger<'a> {
    pub fn new(
        registry: &'a Registry,
        fragments: &'a Fragments,
        variables: Option<&'a Variables>,
    ) -> Self {
        Self { registry, fragments, variables, expanded: 0, met_condition: false }
    }

    /// Selections and values written out so far.
    pub fn expanded(&self) -> usize {
        self.expanded
    }

    /// Whether the last operation had a `@skip` or an `@include`.
    pub fn met_condition(&self) -> bool {
        self.met_condition
    }

    pub fn operation(&mut self, operation: &'a Definition) -> ServerResult<Definition> {
        self.met_condition = false;
        let root = root_type(self.registry, operation)?;
        let merged = self.merge(root, &[&operation.node.selection_set.node], 1)?;
        let is_one_stream = matches!(&merged.items[..], [Positioned { node: Selection::Field(only), .. }]
            if !only.node.name.node.starts_with("__"));
        if operation.node.ty == OperationType::Subscription && !is_one_stream {
            return Err(fault::invalid(
                "A subscription must select exactly one stream.",
                operation.pos,
            ));
        }
        Ok(operation.position_node(OperationDefinition {
            ty: operation.node.ty,
            variable_definitions: operation.node.variable_definitions.clone(),
            directives: Vec::new(),
            selection_set: operation.position_node(merged),
        }))
    }

    /// Gives plain fields for an object type, and one fragment for each member of an abstract one.
    fn merge(
        &mut self,
        ty: &'a MetaType,
        sets: &[&'a SelectionSet],
        depth: usize,
    ) -> ServerResult<SelectionSet> {
        if depth > DEPTH {
            return Err(fault::over_limit("depth", DEPTH, "Ask for the inner fields separately."));
        }
        let mut items = Vec::new();
        if let Some(members) = ty.possible_types() {
            for member in members.iter().filter_map(|name| self.registry.types.get(name)) {
                let merged = self.merge(member, sets, depth)?;
                items.extend((!merged.items.is_empty()).then(|| fragment_on(member, merged)));
            }
            return Ok(SelectionSet { items });
        }
        let mut groups = Groups::new();
        for set in sets {
            self.collect(ty, set, &mut groups, 1)?;
        }
        for (field, sets) in groups.into_values() {
            let known = ty.field_by_name(&field.node.name.node);
            let inner = match known.and_then(|known| self.registry.concrete_type_by_name(&known.ty))
            {
                Some(inner) if inner.is_composite() => self.merge(inner, &sets, depth + 1)?,
                _ => SelectionSet::default(),
            };
            items.push(field.position_node(Selection::Field(field.position_node(Field {
                alias: field.node.alias.clone(),
                name: field.node.name.clone(),
                arguments: field.node.arguments.clone(),
                directives: Vec::new(),
                selection_set: field.position_node(inner),
            }))));
        }
        Ok(SelectionSet { items })
    }

    fn collect(
        &mut self,
        object: &MetaType,
        set: &'a SelectionSet,
        groups: &mut Groups<'a>,
        level: usize,
    ) -> ServerResult<()> {
        if level > NESTING {
            return Err(fault::too_nested());
        }
        for Positioned { node: selection, .. } in &set.items {
            self.spend(1)?;
            if !selection.directives().iter().all(|directive| self.keeps(&directive.node)) {
                continue;
            }
            let (condition, inner) = match selection {
                Selection::Field(field) => {
                    self.add(field, groups)?;
                    continue;
                }
                Selection::InlineFragment(Positioned { node, .. }) => {
                    (node.type_condition.as_ref(), &node.selection_set)
                }
                Selection::FragmentSpread(spread) => {
                    let found = self.fragments.get(&spread.node.fragment_name.node);
                    let fragment = &found.ok_or_else(fault::internal)?.node;
                    (Some(&fragment.type_condition), &fragment.selection_set)
                }
            };
            let on = condition
                .and_then(|condition| self.registry.types.get(condition.node.on.node.as_str()));
            if on.is_none_or(|on| on.is_possible_type(object.name())) {
                self.collect(object, &inner.node, groups, level + 1)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, field: &'a Positioned<Field>, groups: &mut Groups<'a>) -> ServerResult<()> {
        self.spend(field.node.arguments.iter().map(|(_, value)| value.node.weight(&|_| 1)).sum())?;
        let key = &field.node.response_key().node;
        let (first, sets) = groups.entry(key).or_insert((field, Vec::new()));
        if !sets.is_empty() && !same_call(&first.node, &field.node) {
            let message = format!(
                "`{key}` stands for two different fields or sets of arguments. Give one an alias."
            );
            return Err(fault::invalid(message, field.pos));
        }
        sets.push(&field.node.selection_set.node);
        Ok(())
    }

    fn keeps(&mut self, directive: &Directive) -> bool {
        self.met_condition = true;
        let Some(variables) = self.variables else { return true };
        let condition = match directive.get_argument("if").map(|argument| &argument.node) {
            Some(Value::Variable(name)) => variables.get(name) == Some(&ConstValue::Boolean(true)),
            literal => literal == Some(&Value::Boolean(true)),
        };
        condition == (directive.name.node == "include")
    }

    fn spend(&mut self, amount: usize) -> ServerResult<()> {
        self.expanded += amount;
        if self.expanded > EXPANSION {
            let advice = "Repeat fragments less, and send large inputs as variables.";
            return Err(fault::over_limit("expansion", EXPANSION, advice));
        }
        Ok(())
    }
}

fn same_call(a: &Field, b: &Field) -> bool {
    a.name == b.name
        && a.arguments.len() == b.arguments.len()
        && a.arguments.iter().all(|(name, value)| b.get_argument(&name.node) == Some(value))
}

fn fragment_on(object: &MetaType, fields: SelectionSet) -> Positioned<Selection> {
    let on = Positioned::new(Name::new(object.name()), Pos::default());
    let fragment = on.position_node(InlineFragment {
        selection_set: on.position_node(fields),
        directives: Vec::new(),
        type_condition: Some(on.position_node(TypeCondition { on: on.clone() })),
    });
    on.position_node(Selection::InlineFragment(fragment))
}
