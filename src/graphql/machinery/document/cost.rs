//! What a merged operation could cost at worst, worked out from the schema alone.
//!
//! A field costs one, plus the size of its arguments, for each time that it could be resolved.

use async_graphql::parser::types::{Field, OperationType, Selection, SelectionSet};
use async_graphql::registry::{MetaField, MetaType, Registry};
use async_graphql::{ServerResult, Variables};
use async_graphql_value::{ConstValue, Value};

use super::limits::{COST, SIGN_IN_MUTATIONS};
use super::value::Input;
use super::{Definition, fault, root_type};

const DEFAULT_PAGE: usize = 50;
const LARGEST_PAGE: usize = 500;
/// Each item of a batch, such as `checks`, is a question of its own.
const BATCH_ITEM: usize = 10;
/// About the mean length of introspection's lists of members and of arguments.
const TYPE_MEMBERS: usize = 5;
const FIELD_ARGUMENTS: usize = 2;

pub fn check(
    registry: &Registry,
    operation: &Definition,
    variables: &Variables,
) -> ServerResult<()> {
    let set = &operation.node.selection_set.node;
    if operation.node.ty == OperationType::Mutation && sign_ins(set) > 1 {
        let advice = format!("Send only one of {} at a time.", SIGN_IN_MUTATIONS.join(", "));
        return Err(fault::over_limit("sign-in", 1, &advice));
    }
    let mut meter = Meter { registry, variables, spent: 0 };
    meter.selections(root_type(registry, operation)?, set, 1, None)
}

fn sign_ins(set: &SelectionSet) -> usize {
    let signs_in = |field: &Field| SIGN_IN_MUTATIONS.contains(&field.name.node.as_str());
    set.items
        .iter()
        .filter(|item| matches!(&item.node, Selection::Field(field) if signs_in(&field.node)))
        .count()
}

struct Meter<'a> {
    registry: &'a Registry,
    variables: &'a Variables,
    spent: usize,
}

impl Meter<'_> {
    /// `page` is the page size, when `parent` is a connection.
    fn selections(
        &mut self,
        parent: &MetaType,
        set: &SelectionSet,
        times: usize,
        page: Option<usize>,
    ) -> ServerResult<()> {
        let (before, mut dearest_member) = (self.spent, 0);
        for selection in &set.items {
            match &selection.node {
                Selection::Field(field) => self.field(parent, &field.node, times, page)?,
                // After merging, fragments are the members of an abstract type: only one applies.
                Selection::InlineFragment(fragment) => {
                    let on = fragment.node.type_condition.as_ref();
                    let member =
                        on.and_then(|on| self.registry.types.get(on.node.on.node.as_str()));
                    self.selections(
                        member.unwrap_or(parent),
                        &fragment.node.selection_set.node,
                        times,
                        None,
                    )?;
                    dearest_member = dearest_member.max(self.spent - before);
                    self.spent = before;
                }
                Selection::FragmentSpread(_) => return Err(fault::internal()),
            }
        }
        self.spend(dearest_member)
    }

    fn field(
        &mut self,
        parent: &MetaType,
        field: &Field,
        times: usize,
        page: Option<usize>,
    ) -> ServerResult<()> {
        let of_variable =
            |name: &_| self.variables.get(name).map_or(1, |value| value.weight(&|_| 1));
        let arguments: usize =
            field.arguments.iter().map(|(_, value)| value.node.weight(&of_variable)).sum();
        self.spend(times.saturating_mul(1 + arguments))?;
        let Some(known) = parent.field_by_name(&field.name.node) else { return Ok(()) };
        let length = match (known.ty.starts_with('['), page, self.batch_length(field)) {
            (false, ..) => 1,
            (true, Some(page), _) => page,
            (true, None, Some(batch)) => {
                self.spend(times.saturating_mul(batch * BATCH_ITEM))?;
                batch
            }
            (true, None, None) => self.usual_length(parent, known),
        };
        match self.registry.concrete_type_by_name(&known.ty) {
            Some(inner) if inner.is_composite() => {
                let page = known.args.contains_key("first").then(|| self.page_size(field));
                self.selections(
                    inner,
                    &field.selection_set.node,
                    times.saturating_mul(length.max(1)),
                    page,
                )
            }
            _ => Ok(()),
        }
    }

    /// A size out of range is the field's own error, so here it counts as the largest.
    fn page_size(&self, field: &Field) -> usize {
        let number = match field.get_argument("first").map(|first| &first.node) {
            Some(Value::Number(number)) => Some(number),
            Some(Value::Variable(name)) => match self.variables.get(name) {
                Some(ConstValue::Number(number)) => Some(number),
                _ => None,
            },
            _ => None,
        };
        number.map_or(DEFAULT_PAGE, |number| {
            number.as_u64().map_or(LARGEST_PAGE, |size| size.min(LARGEST_PAGE as u64) as usize)
        })
    }

    fn batch_length(&self, field: &Field) -> Option<usize> {
        let lengths = field.arguments.iter().filter_map(|(_, value)| match &value.node {
            Value::List(items) => Some(items.len()),
            Value::Variable(name) => match self.variables.get(name)? {
                ConstValue::List(items) => Some(items.len()),
                _ => None,
            },
            _ => None,
        });
        lengths.max()
    }

    /// Introspection needs no credentials and its lists form cycles, so they must have weight too.
    fn usual_length(&self, parent: &MetaType, list: &MetaField) -> usize {
        match (parent.name(), list.name.as_str()) {
            ("__Schema", "types") => self.registry.types.len(),
            ("__Schema" | "__Type", _) => TYPE_MEMBERS,
            ("__Field" | "__Directive", _) => FIELD_ARGUMENTS,
            _ => 1,
        }
    }

    fn spend(&mut self, amount: usize) -> ServerResult<()> {
        self.spent = self.spent.saturating_add(amount);
        if self.spent > COST {
            let advice = "Ask for smaller pages with `first`, or for fewer fields.";
            return Err(fault::over_limit("cost", COST, advice));
        }
        Ok(())
    }
}
