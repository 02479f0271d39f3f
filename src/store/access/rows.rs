//! The access records as rows, and back.

use entity::{grant, team, team_member, user, vault, workspace};

use crate::domain::{
    Change, Error, Grant, Principal, Result, Team, TeamId, Timestamp, User, UserId, Vault, VaultId,
    Workspace,
};
use crate::store::machinery::error::{from_json, stored, stored_if_any};

pub fn vault_from(row: vault::Model) -> Result<Vault> {
    Ok(Vault {
        id: stored(&row.id)?,
        slug: row.slug,
        name: row.name.into(),
        created_at: Timestamp::from_micros(row.created_at),
    })
}

pub fn user_row(vault: VaultId, user: &User) -> user::Model {
    let duties: Vec<String> = user.duties.iter().map(ToString::to_string).collect();
    user::Model {
        id: user.id.to_string(),
        vault_id: vault.to_string(),
        kind: user.kind.to_string(),
        email: user.email.as_ref().map(ToString::to_string),
        email_key: user.email.as_ref().map(|email| email.key().as_str().to_owned()),
        name: user.name.to_string(),
        global_role: user.global_role.to_string(),
        active: user.active,
        duties: duties.join(" "),
        directory: user.directory.as_ref().map(|record| serde_json::json!(record).to_string()),
        created_at: user.created_at.micros(),
    }
}

pub fn user_from(row: user::Model) -> Result<Change> {
    Ok(Change::UserPut(User {
        id: stored(&row.id)?,
        kind: stored(&row.kind)?,
        email: row.email.map(Into::into),
        name: row.name.into(),
        global_role: stored(&row.global_role)?,
        active: row.active,
        duties: row.duties.split_whitespace().map(stored).collect::<Result<_>>()?,
        directory: row.directory.as_deref().map(from_json).transpose()?,
        created_at: Timestamp::from_micros(row.created_at),
    }))
}

pub fn team_row(vault: VaultId, team: &Team) -> team::Model {
    team::Model {
        id: team.id.to_string(),
        vault_id: vault.to_string(),
        name: team.name.to_string(),
        name_key: team.name.key().as_str().to_owned(),
        description: team.description.clone(),
        external_id: team.external_id.clone(),
        created_at: team.created_at.micros(),
    }
}

pub fn team_from(row: team::Model) -> Result<Change> {
    Ok(Change::TeamPut(Team {
        id: stored(&row.id)?,
        name: row.name.into(),
        description: row.description,
        external_id: row.external_id,
        created_at: Timestamp::from_micros(row.created_at),
    }))
}

pub fn member_row(vault: VaultId, team: TeamId, user: UserId) -> team_member::Model {
    team_member::Model {
        team_id: team.to_string(),
        user_id: user.to_string(),
        vault_id: vault.to_string(),
    }
}

pub fn member_from(row: team_member::Model) -> Result<Change> {
    Ok(Change::MemberAdded(stored(&row.team_id)?, stored(&row.user_id)?))
}

pub fn workspace_row(vault: VaultId, workspace: &Workspace) -> workspace::Model {
    workspace::Model {
        id: workspace.id.to_string(),
        vault_id: vault.to_string(),
        name: workspace.name.to_string(),
        name_key: workspace.name.key().as_str().to_owned(),
        description: workspace.description.clone(),
        created_at: workspace.created_at.micros(),
    }
}

pub fn workspace_from(row: workspace::Model) -> Result<Change> {
    Ok(Change::WorkspacePut(Workspace {
        id: stored(&row.id)?,
        name: row.name.into(),
        description: row.description,
        created_at: Timestamp::from_micros(row.created_at),
    }))
}

pub fn grant_row(vault: VaultId, grant: &Grant) -> grant::Model {
    let (user_id, team_id) = match grant.principal {
        Principal::User(id) => (Some(id.to_string()), None),
        Principal::Team(id) => (None, Some(id.to_string())),
    };
    grant::Model {
        id: grant.id.to_string(),
        vault_id: vault.to_string(),
        workspace_id: grant.workspace.to_string(),
        user_id,
        team_id,
        role: grant.role.to_string(),
        expires_at: grant.expires_at.map(Timestamp::micros),
        granted_by: grant.granted_by.map(|id| id.to_string()),
        created_at: grant.created_at.micros(),
    }
}

pub fn grant_from(row: grant::Model) -> Result<Change> {
    let principal = match (&row.user_id, &row.team_id) {
        (Some(user), _) => Principal::User(stored(user)?),
        (None, Some(team)) => Principal::Team(stored(team)?),
        (None, None) => return Err(Error::internal("a stored grant has no principal")),
    };
    Ok(Change::GrantPut(Grant {
        id: stored(&row.id)?,
        workspace: stored(&row.workspace_id)?,
        principal,
        role: stored(&row.role)?,
        expires_at: row.expires_at.map(Timestamp::from_micros),
        granted_by: stored_if_any(row.granted_by)?,
        created_at: Timestamp::from_micros(row.created_at),
    }))
}
