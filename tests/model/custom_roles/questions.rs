//! Random questions, and how each route spells them.

use fastrand::Rng;
use serde_json::{Value, json};

use super::condition::properties;
use super::decide::{Question, built_in, is_global};
use super::definitions::{BUILT_IN, RESOURCES};
use super::naive::{Model, Place, Properties, User};

/// The permissions that it makes sense to ask about there.
pub fn actions(model: &Model, place: &Place) -> Vec<&'static str> {
    let fits = |name: &&str| is_global(name) == (*place == Place::Vault);
    model.permissions.keys().copied().chain(BUILT_IN.into_iter().filter(fits)).collect()
}

pub fn question(rng: &mut Rng, model: &Model, user: &User) -> Question {
    // Half are about a place where the user has or had a grant, since most others are denied.
    let mut theirs = Vec::from_iter(&model.grants);
    theirs.retain(|grant| grant.principal == user.id || user.teams.contains(&grant.principal));
    let place = match rng.u8(..16) {
        8.. if !theirs.is_empty() => rng.choice(theirs).unwrap().place.clone(),
        0 => Place::Vault,
        1..3 => Place::Workspace(rng.choice(&model.workspaces).unwrap().clone()),
        _ => Place::Resource(rng.choice(RESOURCES).unwrap()),
    };
    let mut supplied =
        |one_in: u8| if rng.u8(..one_in) == 0 { properties(rng) } else { Properties::new() };
    let (subject_properties, mut resource_properties) = (supplied(4), supplied(4));
    let (action_properties, context) = (supplied(2), supplied(2));
    if !matches!(place, Place::Resource(_)) {
        resource_properties.clear();
    } else if rng.u8(..4) == 0 {
        let named = rng.choice(&model.workspaces).filter(|_| rng.u8(..8) > 0);
        resource_properties
            .insert("workspace".into(), json!(named.map_or("Nowhere", String::as_str)));
    }
    let defined = rng.choice(model.permissions.keys().copied()).filter(|_| rng.bool());
    let action = defined.or_else(|| rng.choice(actions(model, &place))).unwrap();
    Question {
        user: user.clone(),
        action,
        place,
        subject_properties,
        resource_properties,
        action_properties,
        context,
    }
}

/// For `checks` and for AuthZEN, with any of the user's names and in any letter case.
pub fn spell(rng: &mut Rng, asked: &Question) -> (Value, Value) {
    let names = [asked.user.key, asked.user.email.as_deref(), None];
    let user = rng.choice(names).flatten().unwrap_or(&asked.user.id);
    let action = if rng.bool() { asked.action.to_uppercase() } else { asked.action.to_owned() };
    let mut input = json!({
        "user": user, "action": action, "subjectProperties": asked.subject_properties,
        "actionProperties": asked.action_properties, "context": asked.context,
    });
    let resource = match &asked.place {
        Place::Vault => json!({ "type": "vault", "id": "acme" }),
        Place::Workspace(id) => {
            input["workspace"] = json!(id);
            json!({ "type": "workspace", "id": id })
        }
        Place::Resource((kind, id)) => {
            input["resource"] =
                json!({ "type": kind, "id": id, "properties": asked.resource_properties });
            input["resource"].clone()
        }
    };
    let kind = if built_in(asked.action).is_none() && rng.bool() { "identity" } else { "user" };
    let evaluation = json!({
        "subject": { "type": kind, "id": user, "properties": asked.subject_properties },
        "action": { "name": action, "properties": asked.action_properties },
        "resource": resource, "context": asked.context,
    });
    (input, evaluation)
}
