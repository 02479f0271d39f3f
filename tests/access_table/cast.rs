//! The table's columns, and the vault in which they stand.

use sea_orm::ConnectionTrait;
use serde_json::{Value, json};
use strum::IntoEnumIterator;

use super::custom_cast::{DEFINITIONS, WATCHER};
use super::placeholders::Placeholders;
use super::standing::{Credential, Standing, signed_in};
use crate::matrix::GlobalRole::{Member, SuperAdmin, WorkspaceAdmin};
use crate::matrix::Permission::{self, InviteUsers, ViewUsersAndTeams, ViewWorkflows};
use crate::matrix::{Duty, Role};
use crate::support::{
    Authenticator, Client, Mailbox, PASSWORD, Person, Provider, TestServer, text,
};

pub struct Caller {
    pub label: String,
    pub about: String,
    pub standing: Standing,
    pub client: Client,
    /// Whose things are "own", with a credential that can make them. A stand-in for a caller
    /// who has no working account.
    pub account: Person,
}

pub struct Cast {
    pub server: TestServer,
    pub callers: Vec<Caller>,
    /// `$other`: a Member who reads `$workspace` through `$team`, which no caller is in.
    pub other: Person,
    pub placeholders: Placeholders,
    grants: Vec<(String, Role)>,
}

impl Cast {
    pub async fn assemble() -> Self {
        let (provider, mailbox) = (Provider::start().await, Mailbox::start().await);
        let flags = [
            &mailbox.flags()[..],
            &["--sso-trusted-origins", &provider.url, "--webhook-trusted-origins", &provider.url],
        ]
        .concat();
        let server = TestServer::start_with(&flags).await;
        let admin = server.admin().clone();
        let other = admin.invite("Pat", "MEMBER").await;
        let team = admin.create_team("Blue", &[&other.id]).await;
        let workspace = admin.create_workspace("Recon").await;
        let mut placeholders = Placeholders::default();
        placeholders.set("other", &other.id);
        placeholders.set("other_email", &other.email);
        placeholders.set("team", &team);
        placeholders.set("workspace", &workspace);
        placeholders.set("issuer", &provider.url);
        placeholders.set("password", PASSWORD);
        placeholders.capture(&admin.query("{ vault { vault: id } }").await.data());

        let grants = vec![(team, Role::Read)];
        let mut cast = Self { server, callers: Vec::new(), other, placeholders, grants };
        cast.add_people(&admin).await;
        cast.add_custom_holders(&workspace).await;
        cast.add_tokens(&admin, &workspace).await;
        cast.add_server_accounts().await;
        cast.add_outsiders(&admin).await;
        cast.populate(&workspace).await;
        cast
    }

    /// Gives everyone their role in a workspace.
    pub async fn populate(&self, workspace: &str) {
        for (principal, role) in &self.grants {
            self.server.admin().grant(workspace, principal, &role.to_string()).await;
        }
        let principal = json!({ "user": self.caller("Cw").account.id });
        let input =
            json!({ "workspace": workspace, "principal": principal, "customRole": WATCHER.name });
        self.server.admin().mutate("addGrant", input, "grantId").await.ok();
    }

    /// A workspace in which every caller of the vault has WRITE.
    pub async fn open_workspace(&self, name: &str) -> String {
        let ours = self
            .callers
            .iter()
            .filter(|caller| !caller.standing.foreign && !caller.standing.of_server);
        let mut members: Vec<_> = ours.map(|caller| caller.account.id.as_str()).collect();
        members.sort_unstable();
        members.dedup();
        let admin = self.server.admin();
        let workspace = admin.create_workspace(name).await;
        admin.grant(&workspace, &admin.create_team(name, &members).await, "WRITE").await;
        workspace
    }

    /// A code for a new second factor of the caller's.
    pub async fn enrol(&self, caller: &Caller, confirmed: bool) -> String {
        if caller.standing.duty.is_some() {
            return "000000".to_owned();
        }
        // Every way by the API to remove the last one takes a code, or ends the caller's sign-in.
        let db = self.server.database.connect().await;
        db.execute_unprepared("DELETE FROM second_factors").await.unwrap();
        if confirmed {
            return Authenticator::enrol(&self.server, &caller.account)
                .await
                .recovery_codes
                .remove(0);
        }
        Authenticator::scan(&caller.account).await.code(&self.server)
    }

    pub fn caller(&self, label: &str) -> &Caller {
        self.callers.iter().find(|caller| caller.label == label).unwrap()
    }

    fn add(
        &mut self,
        label: &str,
        about: &str,
        standing: Standing,
        client: &Client,
        account: &Person,
    ) {
        let (label, about) = (label.to_owned(), about.to_owned());
        self.callers.push(Caller {
            label,
            about,
            standing,
            // An address each, or the limits on one would refuse the last callers.
            client: client.via_address(2 + self.callers.len() as u8),
            account: account.clone(),
        });
    }

    pub async fn add_person(&mut self, label: &str, about: &str, standing: Standing) -> String {
        let person = self.server.admin().invite(label, &standing.global.to_string()).await;
        self.add(label, about, standing, &person, &person);
        person.id
    }

    async fn add_people(&mut self, admin: &Person) {
        self.add_person(
            "SA",
            "Super Admin with no grant",
            signed_in(SuperAdmin, Some(Role::Owner)),
        )
        .await;
        self.add_person("WA", "Workspace Admin with no role", signed_in(WorkspaceAdmin, None))
            .await;
        for (label, role) in [("WAo", Role::Owner), ("WAw", Role::Write)] {
            let about = format!("Workspace Admin granted {role}");
            let id = self.add_person(label, &about, signed_in(WorkspaceAdmin, Some(role))).await;
            self.grants.push((id, role));
        }
        self.add_person("M", "Member with no role", signed_in(Member, None)).await;
        for (suffix, how) in [("", "directly"), ("t", "through a team")] {
            for role in Role::iter().rev() {
                let label = format!("{}{suffix}", &role.to_string()[..1]);
                let about = format!("Member granted {role} {how}");
                let mut id = self.add_person(&label, &about, signed_in(Member, Some(role))).await;
                if !suffix.is_empty() {
                    id = admin.create_team(&label, &[&id]).await;
                }
                self.grants.push((id, role));
            }
        }
    }

    async fn add_tokens(&mut self, admin: &Person, workspace: &str) {
        let holder = self.caller("SA").account.clone();
        let whole = Standing { credential: Credential::Token, ..self.caller("SA").standing };
        self.add(
            "T",
            "Super Admin's token with no scope",
            whole,
            &holder.create_token(Value::Null).await,
            &holder,
        );

        // A token that can do nothing in a workspace does not see it.
        let scopes: [(_, &'static [Permission], _); 2] =
            [("Tv", &[ViewUsersAndTeams, ViewWorkflows], whole.role), ("Ti", &[InviteUsers], None)];
        for (label, permissions, role) in scopes {
            let names: Vec<_> = permissions.iter().map(Permission::to_string).collect();
            let token = holder.create_token(json!({ "permissions": names })).await;
            let about = format!("Super Admin's token limited to {}", names.join(" and "));
            self.add(
                label,
                &about,
                Standing { permissions: Some(permissions), role, ..whole },
                &token,
                &holder,
            );
        }
        let elsewhere = admin.create_workspace("Elsewhere").await;
        for (label, which, id, role) in
            [("Tw", "the", workspace, whole.role), ("Tx", "another", elsewhere.as_str(), None)]
        {
            let token = holder.create_token(json!({ "workspaces": [id] })).await;
            let about = format!("Super Admin's token limited to {which} workspace");
            self.add(
                label,
                &about,
                Standing { workspace_scoped: true, role, ..whole },
                &token,
                &holder,
            );
        }
        for duty in Duty::iter() {
            let name = duty.to_string();
            let service = admin.create_service(&name, "MEMBER", &[&name]).await;
            let standing = Standing { duty: Some(duty), global: Member, role: None, ..whole };
            let about = format!("Service account: a Member with the {duty} duty and no role");
            let letter = if duty == Duty::Register { "g" } else { &name[..1] };
            self.add(&format!("S{}", letter.to_lowercase()), &about, standing, &service, &service);
        }
    }

    async fn add_server_accounts(&mut self) {
        let decider = Standing { of_server: true, ..self.caller("Sd").standing };
        let operator = Standing { global: SuperAdmin, role: Some(Role::Owner), ..decider };
        for (label, about, standing, client) in [
            ("Op", "The operator's token, naming the vault", operator, self.server.operator()),
            ("De", "The decider's token, naming the vault", decider, self.server.decider()),
        ] {
            let client = client.in_vault("acme");
            let id = text(&client.query("{ viewer { id } }").await.ok()["id"]);
            self.add(
                label,
                about,
                standing,
                &client.clone(),
                &Person { id, email: String::new(), client },
            );
        }
    }

    async fn add_outsiders(&mut self, admin: &Person) {
        let super_admin = self.caller("SA").standing;
        let foreigner = self.server.add_vault("globex", "root@globex.example").await;
        foreigner.query(DEFINITIONS).await.data();
        self.add(
            "V",
            "Another vault's Super Admin",
            Standing { foreign: true, ..super_admin },
            &foreigner,
            &foreigner,
        );

        let invalid = Standing { credential: Credential::Invalid, ..super_admin };
        let (gone, stand_in) = (admin.invite("Gone", "SUPER_ADMIN").await, self.other.clone());
        let token = gone.create_token(Value::Null).await;
        admin.mutate("deactivateUser", json!({ "id": gone.id }), "user { id }").await.ok();
        self.add("D", "Deactivated Super Admin's sign-in", invalid, &gone, &stand_in);
        self.add("Dt", "Deactivated Super Admin's token", invalid, &token, &stand_in);
        self.add("A", "Anonymous", invalid, &admin.anonymous(), &stand_in);
    }
}
