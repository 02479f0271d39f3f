//! Users and teams as SCIM resources, and back.

use serde_json::{Value, json};

use super::fault::Fault;
use super::input::{items, prune};
use super::schema::Kind;
use crate::domain::{DirectoryEntry, Error, Name, Principal, Result, TeamId, UserId};
use crate::service::{Directory, Roster, TeamDraft};

pub fn principal(kind: Kind, id: &str) -> Principal {
    match kind {
        Kind::User => Principal::User(UserId::from_client(id)),
        Kind::Group => Principal::Team(TeamId::from_client(id)),
    }
}

pub fn kind_of(id: Principal) -> Kind {
    if matches!(id, Principal::User(_)) { Kind::User } else { Kind::Group }
}

pub struct Resources {
    pub directory: Directory,
    pub base_url: String,
}

impl Resources {
    pub fn location(&self, id: Principal) -> String {
        format!("{}{}/{id}", self.base_url, kind_of(id).endpoint())
    }

    /// Members and groups can be many, so they are left out unless `wants` says yes to their name.
    pub fn render(&self, id: Principal, wants: impl Fn(&str) -> bool) -> Result<Value> {
        let link = |id: Principal, name: &Name| json!({ "value": id.to_string(), "display": name, "$ref": self.location(id) });
        let (mut resource, created) = match id {
            Principal::User(id) => {
                let user = self.directory.person(id)?;
                let mut resource = json!(DirectoryEntry::of(user));
                if wants("groups") {
                    let teams = self.directory.teams_of(user);
                    resource["groups"] =
                        teams.map(|team| link(Principal::Team(team.id), &team.name)).collect();
                }
                prune(&mut resource);
                (resource, user.created_at)
            }
            Principal::Team(id) => {
                let team = self.directory.team(id)?;
                let mut resource =
                    json!({ "displayName": team.name, "externalId": team.external_id });
                prune(&mut resource);
                if wants("members") {
                    let members = self.directory.members(team);
                    resource["members"] =
                        members.map(|user| link(Principal::User(user.id), &user.name)).collect();
                }
                (resource, team.created_at)
            }
        };
        let (kind, location) = (kind_of(id), self.location(id));
        resource["schemas"] = json!([kind.urn()]);
        resource["id"] = id.to_string().into();
        resource["meta"] =
            json!({ "resourceType": kind.name(), "created": created, "location": location });
        Ok(resource)
    }
}

/// `attributes` are in their standard form, here and below.
pub fn entry_from(mut attributes: Value) -> Result<DirectoryEntry> {
    prune(&mut attributes);
    let mut entry: DirectoryEntry = serde_json::from_value(attributes).map_err(Error::internal)?;
    entry.emails.retain(|mailbox| !mailbox.value.is_empty());
    Ok(entry)
}

/// A rename that does not speak of `members` must not cost them their access.
pub fn draft_from(attributes: &Value, mut members: Roster) -> Result<TeamDraft> {
    if let Some(listed) = attributes.get("members") {
        members.clear();
        for member in items(listed) {
            members.add(member_id(member)?);
        }
    }
    Ok(TeamDraft {
        name: attributes["displayName"].as_str().unwrap_or_default().to_owned(),
        external_id: attributes["externalId"].as_str().map(str::to_owned),
        members,
    })
}

pub fn member_id(member: &Value) -> Result<&str> {
    let missing = || Fault::InvalidValue.because("Each member must have a user's ID as `value`.");
    member["value"].as_str().ok_or_else(missing)
}
