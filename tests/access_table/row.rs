//! One operation, as data.
//!
//! Documents may use `$workspace`, `$team`, `$other`, `$other_email`, `$vault` and `$password`;
//! `$permission`, `$role`, `$invoice`, `$auditor` and `$vault_grant`, which `custom_cast` makes;
//! the caller's `$my_id`, `$my_email` and `$my_vault`; `$new_name` and `$new_email`, which differ
//! each time; and any string that a set-up step selected, by its alias. Name what belongs to the
//! caller `my_…`. A step that selects `my_credential` replaces the caller's sign-in.
//! Name `far_…` what is out of place in the request, and so must seem missing to everyone.

use reqwest::Method;

use super::need::Need;
use super::run::Outcome;

pub enum Request {
    GraphQl(String),
    /// Judged by its first response.
    Subscription(String),
    Http {
        method: Method,
        path: &'static str,
        body: &'static str,
    },
}

/// Sets the scene for a cell.
#[derive(Clone, Copy)]
pub enum Step {
    Admin(&'static str),
    /// Sent by `$other`.
    Other(&'static str),
    /// Sent by the caller with their full rights, if they are a person.
    Own(&'static str),
    /// Sent by the admin, if the caller is a service account.
    ForService(&'static str),
    /// Sent for each caller by the Super Admin of their vault.
    ForCaller(&'static str),
    /// Makes `$workspace` a new one with the same grants, for a row that destroys it. Tokens that
    /// are limited to the first one do not reach it.
    SpareWorkspace,
    /// Makes `$open`, a workspace in which every caller of the vault has WRITE.
    OpenWorkspace,
    /// Sent by the service account with the RUN duty.
    Runner(&'static str),
    /// Sent with the operator's token.
    ByOperator(&'static str),
    /// Sent by the other vault's Super Admin.
    Foreigner(&'static str),
    /// Uploads `$file` to `$workspace`.
    Upload,
    /// The caller has begun to set up a second factor, which `$code` confirms.
    Enrolling,
    /// The caller has a second factor, and `$code` is one of its recovery codes.
    Enrolled,
}

pub struct Row {
    /// `Type.field`, or a route's method and path.
    pub operation: String,
    pub variant: &'static str,
    pub need: Need,
    pub request: Request,
    pub steps: Vec<Step>,
    /// The action that the audit log must record, for a row that writes.
    pub action: Option<&'static str>,
    pub shows: &'static str,
    pub hides_as_not_found: bool,
    pub foreign_outcome: Option<Outcome>,
    pub people_only: bool,
    pub repeatable: bool,
    pub routine: bool,
}

impl Row {
    fn new(operation: String, need: Need, request: Request) -> Self {
        Self {
            operation,
            variant: "",
            need,
            request,
            steps: Vec::new(),
            action: None,
            shows: "",
            hides_as_not_found: false,
            foreign_outcome: None,
            people_only: false,
            repeatable: false,
            routine: false,
        }
    }

    /// `rest` is the field's arguments and selection. Select only what is never null.
    pub fn query(field: &str, need: Need, rest: &str) -> Self {
        Self::new(format!("Query.{field}"), need, Request::GraphQl(format!("{{ {field}{rest} }}")))
    }

    pub fn mutation(field: &'static str, need: Need, rest: &str) -> Self {
        let request = Request::GraphQl(format!("mutation {{ {field}{rest} }}"));
        Self::new(format!("Mutation.{field}"), need, request)
            .audited_as(Some(field))
            .hides_as_not_found()
    }

    pub fn subscription(field: &str, need: Need, rest: &str) -> Self {
        let request = Request::Subscription(format!("subscription {{ {field}{rest} }}"));
        Self::new(format!("Subscription.{field}"), need, request)
    }

    /// A nested field such as `User.teams`, on the object whose ID is `parent`.
    pub fn field(field: &str, parent: &str, need: Need, rest: &str) -> Self {
        let (kind, name) = field.split_once('.').unwrap();
        let document = format!("{{ node(id: {parent}) {{ ... on {kind} {{ {name}{rest} }} }} }}");
        Self::new(field.to_owned(), need, Request::GraphQl(document))
    }

    /// A plain HTTP route, judged by its status. `body` is JSON, or empty.
    pub fn route(method: Method, path: &'static str, need: Need, body: &'static str) -> Self {
        Self::new(format!("{method} {path}"), need, Request::Http { method, path, body })
            .hides_as_not_found()
    }

    pub fn variant(self, variant: &'static str) -> Self {
        Self { variant, ..self }
    }

    pub fn given(mut self, steps: &[Step]) -> Self {
        self.steps.extend(steps);
        self
    }

    /// An answer that lacks this text counts as empty.
    pub fn shows(self, shows: &'static str) -> Self {
        Self { shows, ..self }
    }

    pub fn audited_as(self, action: Option<&'static str>) -> Self {
        Self { action, ..self }
    }

    /// What is hidden gives NOT_FOUND, and not an empty answer.
    pub fn hides_as_not_found(self) -> Self {
        Self { hides_as_not_found: true, ..self }
    }

    /// What another vault's Super Admin gets for our IDs, where a query fails as a mutation does
    /// or a route filters as a list does.
    pub fn for_another_vault(self, outcome: Outcome) -> Self {
        Self { foreign_outcome: Some(outcome), ..self }
    }

    /// The row is about something that a service account cannot have.
    pub fn people_only(self) -> Self {
        Self { people_only: true, ..self }
    }

    /// An allowed write leaves the scene fit for the next caller.
    pub fn repeatable(self) -> Self {
        Self { repeatable: true, ..self }
    }

    /// Only a refusal is audited.
    pub fn routine(self) -> Self {
        Self { routine: true, ..self }
    }

    /// All the text that is sent.
    pub fn template(&self) -> String {
        match &self.request {
            Request::GraphQl(document) | Request::Subscription(document) => document.clone(),
            Request::Http { path, body, .. } => format!("{path} {body}"),
        }
    }

    /// Whether it is about the caller as a user of the vault.
    pub fn is_about_oneself(&self) -> bool {
        let is_personal = |step: &Step| {
            matches!(step, Step::Own(_) | Step::ForService(_) | Step::Enrolling | Step::Enrolled)
                || matches!(step, Step::ForCaller(document) if document.contains("$my_id"))
        };
        self.steps.iter().any(is_personal)
            || ["$my_id", "$my_email"].iter().any(|name| self.template().contains(name))
    }

    pub fn title(&self) -> String {
        format!("`{}` {}", self.operation, self.variant).trim_end().to_owned()
    }
}
