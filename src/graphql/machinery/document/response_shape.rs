//! The rule that a response key has one shape, whichever member of an abstract type answers.

use std::collections::HashMap;

use async_graphql::parser::types::{Selection, SelectionSet};
use async_graphql::registry::{MetaType, MetaTypeName, Registry};
use async_graphql::{Name, Positioned, ServerResult};

use super::{Definition, fault, root_type};

/// The type of each key of one object in the response, and the keys inside it.
#[derive(Default)]
struct Keys<'a>(HashMap<&'a Name, (&'a str, Keys<'a>)>);

/// Takes a merged operation.
pub fn check(registry: &Registry, operation: &Definition) -> ServerResult<()> {
    let root = root_type(registry, operation)?;
    Keys::default().add(registry, root, &operation.node.selection_set.node)
}

impl<'a> Keys<'a> {
    fn add(
        &mut self,
        registry: &'a Registry,
        parent: &'a MetaType,
        set: &'a SelectionSet,
    ) -> ServerResult<()> {
        for selection in &set.items {
            match &selection.node {
                Selection::Field(Positioned { node: field, pos }) => {
                    let key = &field.response_key().node;
                    // Only `__typename` is not among its parent's fields.
                    let known = parent.field_by_name(&field.name.node);
                    let ty = known.map_or("String!", |known| known.ty.as_str());
                    let (first, inside) = self.0.entry(key).or_insert((ty, Keys::default()));
                    if !same_shape(registry, first, ty) {
                        let message = format!(
                            "`{key}` stands for two types, {first} and {ty}. Give one an alias."
                        );
                        return Err(fault::invalid(message, *pos));
                    }
                    if let Some(inner) = registry.concrete_type_by_name(ty) {
                        inside.add(registry, inner, &field.selection_set.node)?;
                    }
                }
                Selection::InlineFragment(Positioned { node: fragment, .. }) => {
                    let on = fragment.type_condition.as_ref();
                    let member = on.and_then(|on| registry.types.get(on.node.on.node.as_str()));
                    self.add(registry, member.unwrap_or(parent), &fragment.selection_set.node)?;
                }
                Selection::FragmentSpread(_) => return Err(fault::internal()),
            }
        }
        Ok(())
    }
}

fn same_shape(registry: &Registry, a: &str, b: &str) -> bool {
    use MetaTypeName::{List, Named, NonNull};
    let has_fields = |name: &str| registry.types.get(name).is_some_and(MetaType::is_composite);
    match (MetaTypeName::create(a), MetaTypeName::create(b)) {
        (NonNull(a), NonNull(b)) | (List(a), List(b)) => same_shape(registry, a, b),
        (Named(a), Named(b)) => a == b || (has_fields(a) && has_fields(b)),
        _ => false,
    }
}
