//! Turns query text into an operation that is valid, bounded and ready to run.
//!
//! async-graphql has a validator, but it runs again on every request, quotes input values, does
//! not say which input field is wrong, and leaves out rules about variables, `__typename` and
//! merged fields. So documents are checked here, once, and its executor gets only the result.

mod cache;
mod coerce;
mod cost;
pub mod fault;
mod input;
pub mod limits;
mod merge;
mod parser;
mod response_shape;
mod strings;
mod syntax;
mod tokens;
mod validate;
mod value;
mod variables;

use std::collections::HashMap;

use async_graphql::parser::types::{FragmentDefinition, OperationDefinition, OperationType};
use async_graphql::registry::{MetaType, Registry};
use async_graphql::{Name, Positioned, ServerResult, Variables};

pub use self::cache::Documents;
use self::merge::Merger;
use self::variables::Declared;
pub use self::variables::too_deep;

type Fragments = HashMap<Name, Positioned<FragmentDefinition>>;
type Definition = Positioned<OperationDefinition>;

/// A document that passed every check that does not depend on variables.
pub struct Document {
    operations: Vec<Operation>,
    fragments: Fragments,
    /// Selections and values after expansion, which is what its memory follows.
    expanded: usize,
}

/// One operation of a checked document.
pub struct Operation {
    name: Option<Name>,
    variables: Declared,
    /// Already merged, unless `conditional`.
    definition: Definition,
    /// Whether `@skip` or `@include` makes its fields depend on the request.
    conditional: bool,
}

impl Document {
    fn check(registry: &Registry, text: &str) -> ServerResult<Self> {
        let parsed = syntax::parse(text)?;
        let declared = validate::document(registry, &parsed)?;
        let mut merger = Merger::new(registry, &parsed.fragments, None);
        let mut operations = Vec::new();
        for ((name, written), variables) in parsed.operations.iter().zip(declared) {
            let merged = merger.operation(written)?;
            response_shape::check(registry, &merged)?;
            let conditional = merger.met_condition();
            operations.push(Operation {
                name: name.cloned(),
                variables,
                definition: if conditional { written.clone() } else { merged },
                conditional,
            });
        }
        let expanded = merger.expanded();
        Ok(Self { operations, fragments: parsed.fragments, expanded })
    }

    /// The operation that a request's `operationName` chooses.
    pub fn operation(&self, name: Option<&str>) -> ServerResult<&Operation> {
        let refuse = |message| fault::bad_field("operationName", message, None);
        match (name.filter(|name| !name.is_empty()), self.operations.as_slice()) {
            (None, [only]) => Ok(only),
            (None, _) => Err(refuse("The document has several operations: set `operationName`.")),
            (name, all) => all
                .iter()
                .find(|operation| operation.name.as_deref() == name)
                .ok_or_else(|| refuse("The document has no operation by that `operationName`.")),
        }
    }
}

impl Operation {
    /// Checks one request's variables, adds their defaults, and gives what to execute.
    pub fn bind(
        &self,
        registry: &Registry,
        document: &Document,
        variables: &mut Variables,
    ) -> ServerResult<Definition> {
        self.variables.coerce(registry, variables)?;
        let mut definition = if self.conditional {
            Merger::new(registry, &document.fragments, Some(variables))
                .operation(&self.definition)?
        } else {
            self.definition.clone()
        };
        coerce::drop_absent_arguments(&mut definition.node.selection_set.node, variables);
        cost::check(registry, &definition, variables)?;
        Ok(definition)
    }
}

fn root_type<'a>(registry: &'a Registry, operation: &Definition) -> ServerResult<&'a MetaType> {
    let name = match operation.node.ty {
        OperationType::Query => Some(&registry.query_type),
        OperationType::Mutation => registry.mutation_type.as_ref(),
        OperationType::Subscription => registry.subscription_type.as_ref(),
    };
    name.and_then(|name| registry.types.get(name)).ok_or_else(|| {
        fault::invalid(format!("This API has no {}s.", operation.node.ty), operation.pos)
    })
}
