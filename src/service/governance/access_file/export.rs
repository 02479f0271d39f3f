//! The vault as an access file, in an order that keeps diffs small.

use serde_saphyr::FlowMap;

use super::references::Services;
use crate::authz::{TeamNode, UserNode, WorkspaceNode};
use crate::domain::{Error, Grant, Principal, Result};
use crate::formats::access_export::{self as file, AccessFileFormat, Export, Member};
use crate::service::View;

impl View {
    pub async fn access_file(&self, format: AccessFileFormat) -> Result<String> {
        self.authorize_access_files()?;
        let view = self.clone();
        let writing = tokio::task::spawn_blocking(move || view.export().write(format));
        writing.await.map_err(Error::internal)?
    }

    fn export(&self) -> Export {
        let writer = Writer { view: self, services: Services::of(&self.graph) };
        let mut people: Vec<_> =
            self.graph.all_users().filter_map(|u| Some((u.email.as_ref()?, u))).collect();
        people.sort_by_key(|(email, _)| email.key());
        let users = people.into_iter().map(|(email, user)| file::User {
            email: email.to_string(),
            name: user.name.to_string(),
            role: user.global_role.to_string().to_lowercase(),
            active: (!user.active).then_some(false),
        });
        Export {
            version: 1,
            users: users.map(FlowMap).collect(),
            teams: self.graph.all_teams().map(|team| writer.team(team)).collect(),
            workspaces: self.graph.all_workspaces().map(|place| writer.workspace(place)).collect(),
        }
    }
}

struct Writer<'a> {
    view: &'a View,
    services: Services,
}

impl Writer<'_> {
    fn member(&self, user: &UserNode) -> Member {
        match (&user.email, self.services.named(user.name.as_str())) {
            (Some(email), _) => Member::Email(email.to_string()),
            (None, [_]) => Member::Service { service: user.name.to_string() },
            (None, _) => Member::Service { service: user.id.to_string() },
        }
    }

    fn team(&self, team: &TeamNode) -> file::Team {
        let users = team.members.iter().filter_map(|id| self.view.graph.user(*id));
        let mut members: Vec<Member> = users.map(|user| self.member(user)).collect();
        members.sort();
        file::Team { name: team.name.to_string(), description: team.description.clone(), members }
    }

    fn workspace(&self, workspace: &WorkspaceNode) -> file::Workspace {
        let live = workspace.grants.values().filter(|grant| grant.is_live(self.view.now));
        let mut grants: Vec<file::Grant> = live.filter_map(|grant| self.grant(grant)).collect();
        grants.sort_by_cached_key(|grant| {
            (grant.team.clone(), grant.service.clone(), grant.user.clone())
        });
        let (name, description) = (workspace.name.to_string(), workspace.description.clone());
        file::Workspace { name, description, grants: grants.into_iter().map(FlowMap).collect() }
    }

    fn grant(&self, grant: &Grant) -> Option<file::Grant> {
        let role = grant.role.to_string().to_lowercase();
        let mut written = file::Grant { role, expires: grant.expires_at, ..Default::default() };
        match grant.principal {
            Principal::Team(id) => written.team = Some(self.view.graph.team(id)?.name.to_string()),
            Principal::User(id) => match self.member(self.view.graph.user(id)?) {
                Member::Email(email) => written.user = Some(email),
                Member::Service { service } => written.service = Some(service),
            },
        }
        Some(written)
    }
}
