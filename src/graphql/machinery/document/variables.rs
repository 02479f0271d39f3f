//! An operation's variables: what it declares, where it uses them, and what a request sends.

use async_graphql::indexmap::IndexMap;
use async_graphql::parser::types::VariableDefinition;
use async_graphql::registry::{MetaType, MetaTypeName, Registry};
use async_graphql::{Name, Pos, Positioned, ServerError, ServerResult, Value, Variables};

use super::input::{InputCheck, Scope, Slot};
use super::limits::VARIABLE_DEPTH;
use super::value::Input;
use super::{coerce, fault};

#[derive(Default)]
pub struct Declared(IndexMap<Name, Variable>);

struct Variable {
    ty: String,
    default: Option<Value>,
    at: Pos,
    /// The argument or input field that it fills, which is what an error about it names.
    used_for: Option<String>,
    /// Whether it fills a place that cannot be null, even if its own type can.
    refuses_null: bool,
}

impl Declared {
    pub fn new(
        registry: &Registry,
        definitions: &[Positioned<VariableDefinition>],
    ) -> ServerResult<Self> {
        let mut declared = Self::default();
        for Positioned { node, pos } in definitions {
            let (name, ty) = (&node.name.node, node.var_type.node.to_string());
            let refuse =
                |problem: &str| fault::bad_field(name, format!("`${name}` {problem}."), Some(*pos));
            if !registry.concrete_type_by_name(&ty).is_some_and(MetaType::is_input) {
                return Err(refuse(&format!(
                    "has type {ty}, which is not an input type of this API"
                )));
            }
            let default = node.default_value.as_ref().map(|value| value.node.clone());
            if let Some(value) = &default {
                let mut check = InputCheck { registry, declared: Some(&mut declared), at: *pos };
                check.value(Slot { field: name, ty: &ty, has_default: false }, value)?;
            }
            let variable = Variable { ty, default, at: *pos, used_for: None, refuses_null: false };
            if declared.0.insert(name.clone(), variable).is_some() {
                return Err(refuse("is declared more than once"));
            }
        }
        Ok(declared)
    }

    pub fn ensure_all_used(&self) -> ServerResult<()> {
        match self.0.iter().find(|(_, variable)| variable.used_for.is_none()) {
            Some((name, variable)) => Err(fault::bad_field(
                name,
                format!("`${name}` is declared but not used."),
                Some(variable.at),
            )),
            None => Ok(()),
        }
    }

    /// Checks the values that a request sent, and adds the defaults of those it left out.
    pub fn coerce(&self, registry: &Registry, values: &mut Variables) -> ServerResult<()> {
        if values.values().any(|value| value.depth() > VARIABLE_DEPTH) {
            return Err(too_deep());
        }
        for (name, variable) in &self.0 {
            let field = variable.used_for.as_deref().unwrap_or(name);
            let mut check = InputCheck { registry, declared: None, at: variable.at };
            match (values.get_mut(name), &variable.default) {
                (Some(Value::Null), _) if variable.refuses_null => {
                    return Err(check.refuse(field, "must not be null."));
                }
                (Some(value), _) => {
                    coerce::whole_numbers(registry, &variable.ty, value);
                    check.value(Slot { field, ty: &variable.ty, has_default: false }, &*value)?;
                }
                (None, Some(default)) => {
                    values.insert(name.clone(), default.clone());
                }
                (None, None) if variable.ty.ends_with('!') => {
                    return Err(
                        check.refuse(field, &format!("is required: send the variable `${name}`."))
                    );
                }
                (None, None) => {}
            }
        }
        Ok(())
    }
}

impl Scope for Declared {
    fn record_use(
        &mut self,
        name: &Name,
        field: &str,
        slot: Option<Slot<'_>>,
    ) -> Result<(), String> {
        let Some(variable) = self.0.get_mut(name) else {
            return Err(format!("uses `${name}`, which the operation does not declare."));
        };
        variable.used_for.get_or_insert_with(|| field.to_owned());
        let Some(slot) = slot else { return Ok(()) };
        variable.refuses_null |= slot.ty.ends_with('!');
        let defaulted = slot.has_default
            || variable.default.as_ref().is_some_and(|value| *value != Value::Null);
        let wanted = if defaulted { slot.ty.trim_end_matches('!') } else { slot.ty };
        if fits(&variable.ty, wanted) {
            return Ok(());
        }
        Err(format!("has type {}, but `${name}` is declared as {}.", slot.ty, variable.ty))
    }
}

/// The error for JSON with too many lists and objects inside each other.
pub fn too_deep() -> ServerError {
    fault::over_limit("JSON depth", VARIABLE_DEPTH, "Flatten the variables.")
}

/// Whether every value of type `given` is also one of type `wanted`.
fn fits(given: &str, wanted: &str) -> bool {
    use MetaTypeName::{List, Named, NonNull};
    match (MetaTypeName::create(given), MetaTypeName::create(wanted)) {
        (NonNull(given), NonNull(wanted)) | (List(given), List(wanted)) => fits(given, wanted),
        (NonNull(given), _) => fits(given, wanted),
        (Named(given), Named(wanted)) => given == wanted,
        _ => false,
    }
}
