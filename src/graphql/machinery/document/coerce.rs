//! Two steps of the specification's input coercion that the library's executor leaves out.

use async_graphql::parser::types::{Selection, SelectionSet};
use async_graphql::registry::{MetaType, MetaTypeName, Registry};
use async_graphql::{Positioned, Variables};
use async_graphql_value::{ConstValue, Value};

/// Above this, a float no longer tells neighbouring whole numbers apart.
const LARGEST_EXACT: f64 = ((1_u64 << 53) - 1) as f64;

/// JSON has one kind of number, so a variable's `2.0` is 2 wherever an integer may stand.
pub fn whole_numbers(registry: &Registry, ty: &str, value: &mut ConstValue) {
    let ty = MetaTypeName::concrete_typename(ty);
    match value {
        ConstValue::Number(number) if number.is_f64() && matches!(ty, "Int" | "ID") => {
            let is_whole = |float: &f64| float.fract() == 0.0 && float.abs() <= LARGEST_EXACT;
            if let Some(whole) = number.as_f64().filter(is_whole) {
                *number = (whole as i64).into();
            }
        }
        ConstValue::List(items) => {
            items.iter_mut().for_each(|item| whole_numbers(registry, ty, item));
        }
        ConstValue::Object(given) => {
            let Some(MetaType::InputObject { input_fields, .. }) = registry.types.get(ty) else {
                return;
            };
            for (name, value) in given {
                if let Some(field) = input_fields.get(name.as_str()) {
                    whole_numbers(registry, &field.ty, value);
                }
            }
        }
        _ => {}
    }
}

/// An argument whose variable was left out is itself left out, and so takes its default. The
/// executor does this for input fields only.
pub fn drop_absent_arguments(set: &mut SelectionSet, variables: &Variables) {
    let is_absent =
        |value: &Value| matches!(value, Value::Variable(name) if !variables.contains_key(name));
    for selection in &mut set.items {
        let inner = match &mut selection.node {
            Selection::Field(Positioned { node: field, .. }) => {
                field.arguments.retain(|(_, value)| !is_absent(&value.node));
                &mut field.selection_set
            }
            Selection::InlineFragment(fragment) => &mut fragment.node.selection_set,
            Selection::FragmentSpread(_) => continue,
        };
        drop_absent_arguments(&mut inner.node, variables);
    }
}
