//! The schema, by the rules for breaking changes that GraphQL's tools share.

use std::collections::BTreeMap;

use async_graphql::parser::types::{
    BaseType, FieldDefinition, InputValueDefinition, Type, TypeKind, TypeSystemDefinition,
};
use async_graphql::parser::{Positioned, parse_schema};
use async_graphql::{Name, Value};

use super::{assert_kept, recorded, run};

pub async fn current() -> String {
    run(&["schema"], &[]).await.ok().to_owned()
}

enum Part {
    /// Something that only has to be there.
    Plain,
    Output(Type),
    Input {
        owner: String,
        ty: Type,
        default: Option<Value>,
    },
}

/// Every part of a schema, by a path that also says of what kind it is.
#[derive(Default)]
struct Parts(BTreeMap<String, Part>);

impl Parts {
    fn of(sdl: &str) -> Self {
        let mut parts = Self::default();
        for definition in parse_schema(sdl).unwrap().definitions {
            match definition {
                TypeSystemDefinition::Schema(Positioned { node, .. }) => {
                    parts.names("the query root is", node.query);
                    parts.names("the mutation root is", node.mutation);
                }
                TypeSystemDefinition::Directive(Positioned { node, .. }) => {
                    let path = format!("@{}", node.name);
                    for place in node.locations {
                        parts.0.insert(format!("{path} on {:?}", place.node), Part::Plain);
                    }
                    parts.inputs(path, Part::Plain, node.arguments);
                }
                TypeSystemDefinition::Type(Positioned { node, .. }) => {
                    let one_of = node.directives.iter().any(|one| one.node.name.node == "oneOf");
                    parts.ty(&node.name.node, node.kind, one_of);
                }
            }
        }
        parts
    }

    fn ty(&mut self, name: &str, kind: TypeKind, one_of: bool) {
        match kind {
            TypeKind::Scalar => {
                self.0.insert(format!("scalar {name}"), Part::Plain);
            }
            TypeKind::Object(it) => self.fields(&format!("type {name}"), it.implements, it.fields),
            TypeKind::Interface(it) => {
                self.fields(&format!("interface {name}"), it.implements, it.fields);
            }
            TypeKind::Union(it) => self.names(&format!("union {name} has"), it.members),
            TypeKind::Enum(it) => {
                let values = it.values.into_iter().map(|value| value.node.value);
                self.names(&format!("enum {name} has"), values);
            }
            TypeKind::InputObject(it) => {
                if !one_of {
                    self.0.insert(format!("input {name} without @oneOf"), Part::Plain);
                }
                self.inputs(format!("input {name}"), Part::Plain, it.fields);
            }
        }
    }

    fn names(&mut self, path: &str, names: impl IntoIterator<Item = Positioned<Name>>) {
        self.0.extend(names.into_iter().map(|name| (format!("{path} {name}"), Part::Plain)));
    }

    fn fields(
        &mut self,
        path: &str,
        interfaces: Vec<Positioned<Name>>,
        fields: Vec<Positioned<FieldDefinition>>,
    ) {
        self.names(&format!("{path} implements"), interfaces);
        for Positioned { node, .. } in fields {
            self.inputs(
                format!("{path}.{}", node.name),
                Part::Output(node.ty.node),
                node.arguments,
            );
        }
    }

    fn inputs(&mut self, owner: String, part: Part, inputs: Vec<Positioned<InputValueDefinition>>) {
        for Positioned { node, .. } in inputs {
            let default = node.default_value.map(|value| value.node);
            let input = Part::Input { owner: owner.clone(), ty: node.ty.node, default };
            self.0.insert(format!("{owner}({})", node.name), input);
        }
        self.0.insert(owner, part);
    }
}

/// Whether every value of type `narrow` is also one of type `wide`.
fn fits(narrow: &Type, wide: &Type) -> bool {
    let alike = match (&narrow.base, &wide.base) {
        (BaseType::List(narrow), BaseType::List(wide)) => fits(narrow, wide),
        (narrow, wide) => narrow == wide,
    };
    alike && (wide.nullable || !narrow.nullable)
}

fn broken(released: &str, current: &str) -> Vec<String> {
    let (Parts(released), Parts(current)) = (Parts::of(released), Parts::of(current));
    let changed = released.iter().filter_map(|(path, old)| {
        let problem = match (old, current.get(path)) {
            (_, None) => "is gone",
            (Part::Output(old), Some(Part::Output(new))) if !fits(new, old) => "gives other values",
            (Part::Input { ty: old, .. }, Some(Part::Input { ty: new, .. })) if !fits(old, new) => {
                "takes fewer values"
            }
            // A required input may gain a default, since nobody left it out.
            (Part::Input { ty, default: old, .. }, Some(Part::Input { default: new, .. }))
                if old != new && (ty.nullable || old.is_some()) =>
            {
                "has another default"
            }
            _ => return None,
        };
        Some(format!("{path} {problem}"))
    });
    let imposed = current.iter().filter_map(|(path, part)| {
        let Part::Input { owner, ty, default: None } = part else { return None };
        let is_new = released.contains_key(owner) && !released.contains_key(path);
        (is_new && !ty.nullable).then(|| format!("{path} is new and required"))
    });
    changed.chain(imposed).collect()
}

#[tokio::test]
async fn released_schemas_hold() {
    let current = current().await;
    for released in recorded("schema.graphql") {
        assert_kept(&broken(&released, &current));
    }
}

#[test]
fn a_breaking_change_is_noticed_and_a_safe_one_is_not() {
    let released = "schema { query: Query } directive @skip(if: Boolean!) on FIELD | QUERY
        scalar Day  enum Role { READ OWNER }  union Who = User | Query  interface Node { id: ID! }
        type User implements Node { id: ID! tags: [String!] }  input Find { text: String }
        type Query { users(first: Int = 50, role: Role!, ids: [ID]): User }";
    let with = |old: &str, new: &str| {
        assert!(released.contains(old), "{old}");
        broken(released, &released.replace(old, new))
    };
    for (old, new, expected) in [
        ("scalar Day", "", "scalar Day is gone"),
        ("scalar Day", "enum Day { MONDAY }", "scalar Day is gone"),
        ("tags", "labels", "type User.tags is gone"),
        (", ids: [ID]", "", "type Query.users(ids) is gone"),
        ("text", "words", "input Find(text) is gone"),
        (" OWNER", "", "enum Role has OWNER is gone"),
        ("User | ", "", "union Who has User is gone"),
        (" implements Node", "", "type User implements Node is gone"),
        ("query: Query", "query: User", "the query root is Query is gone"),
        (" | QUERY", "", "@skip on Query is gone"),
        ("input Find", "input Find @oneOf", "input Find without @oneOf is gone"),
        ("ID! tags", "ID tags", "type User.id gives other values"),
        ("[String!]", "[String]", "type User.tags gives other values"),
        ("[String!]", "String", "type User.tags gives other values"),
        ("[ID]", "[ID!]", "type Query.users(ids) takes fewer values"),
        ("text: String", "text: String!", "input Find(text) takes fewer values"),
        ("text: String", "text: Int", "input Find(text) takes fewer values"),
        ("= 50", "= 20", "type Query.users(first) has another default"),
        (" = 50", "", "type Query.users(first) has another default"),
        ("[ID]", "[ID] = []", "type Query.users(ids) has another default"),
        ("ids", "day: Day!, ids", "type Query.users(day) is new and required"),
        ("text", "day: Day! text", "input Find(day) is new and required"),
    ] {
        assert_eq!(with(old, new), [expected]);
    }
    for (old, new) in [
        ("[String!]", "[String!]! @deprecated"),
        ("Role!", "Role"),
        ("Role!", "Role! = READ"),
        ("OWNER", "OWNER GUEST"),
        ("ids", "day: Day, all: Boolean! = false, ids"),
        ("tags", "born(on: Day!): Day! tags"),
        ("scalar Day", "scalar Day input When { day: Day! }"),
    ] {
        assert_kept(&with(old, new));
    }
}
