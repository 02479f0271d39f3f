//! Checks a value against its input type, and names the innermost field that is wrong.

use async_graphql::indexmap::IndexMap;
use async_graphql::registry::{MetaInputValue, MetaType, MetaTypeName, Registry};
use async_graphql::{Name, Pos, ServerError, ServerResult, Value};

use super::fault;
use super::limits::{FILE_FIELDS, LIST_LENGTH, STRING_BYTES};
use super::value::{Input, Shape};

/// Where a value goes.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    /// The innermost argument or input field.
    pub field: &'a str,
    /// Its type, as the schema writes it.
    pub ty: &'a str,
    pub has_default: bool,
}

/// The variables that a value written in the document may use.
pub trait Scope {
    /// Notes that a variable fills `field`, or says why it cannot.
    fn record_use(
        &mut self,
        name: &Name,
        field: &str,
        slot: Option<Slot<'_>>,
    ) -> Result<(), String>;
}

pub struct InputCheck<'a> {
    pub registry: &'a Registry,
    /// The operation's variables, for a value written in the document; none for one sent as JSON.
    pub declared: Option<&'a mut dyn Scope>,
    pub at: Pos,
}

impl InputCheck<'_> {
    /// Checks the arguments of a field or directive, or the fields of an input object.
    pub fn members<'v, V: Input + 'v>(
        &mut self,
        owner: &str,
        known: &IndexMap<String, MetaInputValue>,
        given: impl Iterator<Item = (&'v Name, &'v V)> + Clone,
    ) -> ServerResult<()> {
        for (name, value) in given.clone() {
            let Some(member) = known.get(name.as_str()) else {
                let hint = fault::suggestion(name, known.keys());
                return Err(self.refuse(name, &format!("is not an input of `{owner}`.{hint}")));
            };
            let has_default = member.default_value.is_some();
            self.value(Slot { field: name, ty: &member.ty, has_default }, value)?;
        }
        for (name, member) in known {
            let required = member.ty.ends_with('!') && member.default_value.is_none();
            match given.clone().filter(|(given, _)| given.as_str() == name).count() {
                0 if required => {
                    return Err(self.refuse(name, &format!("is required by `{owner}`.")));
                }
                0 | 1 => {}
                _ => return Err(self.refuse(name, "is given more than once.")),
            }
        }
        Ok(())
    }

    pub fn value<V: Input>(&mut self, slot: Slot<'_>, value: &V) -> ServerResult<()> {
        let inner = |ty| Slot { ty, has_default: false, ..slot };
        match (MetaTypeName::create(slot.ty), value.shape()) {
            (_, Shape::Variable(name)) => self.variable(name, slot.field, Some(slot)),
            (MetaTypeName::NonNull(_), Shape::Null) => {
                Err(self.refuse(slot.field, "must not be null."))
            }
            (_, Shape::Null) => Ok(()),
            (MetaTypeName::List(_), Shape::List(items)) if items.len() > LIST_LENGTH => {
                let advice = format!("Send `{}` in parts.", slot.field);
                Err(fault::over_limit("list length", LIST_LENGTH, &advice))
            }
            (_, Shape::Text(text))
                if text.len() > STRING_BYTES && !FILE_FIELDS.contains(&slot.field) =>
            {
                let advice = format!("Shorten `{}`.", slot.field);
                Err(fault::over_limit("string length", STRING_BYTES, &advice))
            }
            (MetaTypeName::List(ty), Shape::List(items)) => {
                items.iter().try_for_each(|item| self.value(inner(ty), item))
            }
            // A single value stands for a list of one.
            (MetaTypeName::NonNull(ty) | MetaTypeName::List(ty), _) => self.value(inner(ty), value),
            (MetaTypeName::Named(ty), _) => self.named(slot.field, ty, value),
        }
    }

    fn named<V: Input>(&mut self, field: &str, ty: &str, value: &V) -> ServerResult<()> {
        match (self.registry.types.get(ty), value.shape()) {
            (Some(MetaType::InputObject { input_fields, oneof, .. }), Shape::Object(given)) => {
                self.members(ty, input_fields, given.iter())?;
                if *oneof { self.one_of(field, input_fields, given) } else { Ok(()) }
            }
            (Some(MetaType::Enum { enum_values, .. }), shape) => {
                let written = self.declared.is_some();
                match shape {
                    Shape::Enum(name) if enum_values.contains_key(name) => Ok(()),
                    Shape::Text(name) if enum_values.contains_key(name) && written => {
                        Err(self.refuse(field, "is an enum: write its value without quotes."))
                    }
                    Shape::Text(name) if enum_values.contains_key(name) => Ok(()),
                    _ => {
                        Err(self.refuse(field, &format!("must be one of {}.", names(enum_values))))
                    }
                }
            }
            (Some(MetaType::Scalar { is_valid, description, .. }), _) => {
                self.variables_inside(field, value)?;
                let valid = match (ty, value.constant().as_deref()) {
                    ("Int", Some(Value::Number(n))) => {
                        n.as_i64().is_some_and(|n| i32::try_from(n).is_ok())
                    }
                    (_, Some(constant)) => {
                        is_valid.as_ref().is_none_or(|is_valid| is_valid(constant))
                    }
                    (_, None) => ty == "JSON",
                };
                if valid {
                    return Ok(());
                }
                Err(self.refuse(field, &expected_scalar(ty, description.as_deref())))
            }
            _ => Err(self.refuse(field, &format!("must be an object of type {ty}."))),
        }
    }

    fn one_of<V: Input>(
        &mut self,
        field: &str,
        known: &IndexMap<String, MetaInputValue>,
        given: &IndexMap<Name, V>,
    ) -> ServerResult<()> {
        let only = given.first().filter(|_| given.len() == 1);
        match only.and_then(|(name, value)| Some((known.get(name.as_str())?, value))) {
            Some((member, value)) => {
                let ty = format!("{}!", member.ty);
                self.value(Slot { field: &member.name, ty: &ty, has_default: false }, value)
            }
            None => Err(self.refuse(field, &format!("takes exactly one of {}.", names(known)))),
        }
    }

    /// A JSON literal may hold variables of any type.
    fn variables_inside<V: Input>(&mut self, field: &str, value: &V) -> ServerResult<()> {
        match value.shape() {
            Shape::Variable(name) => self.variable(name, field, None),
            _ => value.children().try_for_each(|child| self.variables_inside(field, child)),
        }
    }

    fn variable(&mut self, name: &Name, field: &str, slot: Option<Slot<'_>>) -> ServerResult<()> {
        let declared = self.declared.as_mut().ok_or_else(fault::internal)?;
        let outcome = declared.record_use(name, field, slot);
        outcome.map_err(|problem| self.refuse(field, &problem))
    }

    pub fn refuse(&self, field: &str, problem: &str) -> ServerError {
        fault::bad_field(field, format!("`{field}` {problem}"), Some(self.at))
    }
}

fn names<T>(known: &IndexMap<String, T>) -> String {
    known.keys().map(String::as_str).collect::<Vec<_>>().join(", ")
}

fn expected_scalar(ty: &str, description: Option<&str>) -> String {
    match ty {
        "Int" => "must be a whole number that fits in 32 bits.".to_owned(),
        "Float" => "must be a number.".to_owned(),
        "Boolean" => "must be true or false.".to_owned(),
        "String" | "ID" => "must be a string.".to_owned(),
        _ => format!("is not a valid {ty}. {}", description.unwrap_or_default()),
    }
}
