//! Asking whether someone may do something, and why.

use async_graphql::{Context, ID, InputObject, Object};

use super::membership::AccessSource;
use super::source::ResourceInput;
use crate::authz::Supplied;
use crate::domain::{
    AnyPermission, Error, Permission, ResourceKey, Result, UserId, WorkspaceId, WorkspaceRole,
};
use crate::graphql::machinery::context::view;
use crate::graphql::machinery::scalar::Json;
use crate::service::{Answer, Question, View};

pub struct Decision<'a> {
    view: &'a View,
    asked: Asked,
    answer: Answer,
}

/// The answer to one question about access.
#[Object]
impl Decision<'_> {
    /// Whether the user may.
    async fn allowed(&self) -> bool {
        self.answer.decision.allowed()
    }

    /// Their role in the workspace, whether or not it is enough.
    async fn role(&self) -> Option<WorkspaceRole> {
        self.answer.decision.role
    }

    /// For a built-in permission in a workspace, every source of that role, the strongest first.
    /// Otherwise the global role and the grants that give the permission.
    async fn sources(&self) -> Vec<AccessSource> {
        let describe = |source| {
            let mut source = AccessSource::of(self.view, source);
            source.role = self.answer.decision.role.and(source.role);
            source
        };
        self.view.sources(&self.asked.question(), &self.answer).iter().map(describe).collect()
    }

    /// One sentence for a person: why, or what is missing.
    async fn reason(&self) -> String {
        self.view.reason(&self.asked.question(), &self.answer)
    }
}

/// A question about access. Give either `permission` or `action`.
#[derive(InputObject)]
struct CheckInput {
    /// Whom it is about, by ID, email or key. Defaults to you, and then your token's scope narrows
    /// the answer.
    user: Option<ID>,
    /// Where, by ID or name. A built-in workspace permission needs it.
    workspace: Option<ID>,
    /// What they would do, as a built-in permission.
    permission: Option<Permission>,
    /// What they would do, as the name of any permission.
    action: Option<String>,
    /// What they would do it to.
    resource: Option<ResourceInput>,
    /// An object that conditions read as `context`.
    context: Option<Json>,
    /// An object whose members replace the user's stored properties.
    subject_properties: Option<Json>,
    /// An object that conditions read as `action.properties`.
    action_properties: Option<Json>,
}

/// What a [`Question`] borrows.
struct Asked {
    user: UserId,
    permission: AnyPermission,
    workspace: Option<WorkspaceId>,
    resource: Option<(String, String)>,
    /// In the order of [`Supplied`].
    supplied: [Option<String>; 4],
}

impl Asked {
    fn question(&self) -> Question<'_> {
        let [subject, resource, action, context] = self.supplied.each_ref().map(Option::as_deref);
        Question {
            user: self.user,
            permission: self.permission,
            workspace: self.workspace,
            resource: self.resource.as_ref().map(|(kind, id)| (kind.as_str(), id.as_str())),
            supplied: Supplied { subject, resource, action, context },
        }
    }
}

fn object_text(field: &str, given: Option<&Json>) -> Result<Option<String>> {
    match given.map(|json| json.0.as_object().map(|members| (json, members.is_empty()))) {
        None | Some(Some((_, true))) => Ok(None),
        Some(Some((json, false))) => Ok(Some(json.0.to_string())),
        Some(None) => Err(Error::bad_input(field, format!("`{field}` must be an object."))),
    }
}

impl CheckInput {
    fn decide(self, view: &View) -> Result<Decision<'_>> {
        let permission = match (self.permission, &self.action) {
            (Some(permission), None) => permission.into(),
            (None, Some(name)) => view.permission_named("action", name)?,
            _ => {
                return Err(Error::bad_input(
                    "permission",
                    "Give either `permission` or `action`.",
                ));
            }
        };
        if let Some(resource) = &self.resource {
            ResourceKey::check_type(&resource.kind)?;
        }
        let asked = Asked {
            user: self.user.map_or(view.viewer_id(), |named| view.user_named(&named)),
            permission,
            workspace: self.workspace.map(|named| view.workspace_named(&named)),
            supplied: [
                object_text("subjectProperties", self.subject_properties.as_ref())?,
                object_text(
                    "properties",
                    self.resource.as_ref().and_then(|it| it.properties.as_ref()),
                )?,
                object_text("actionProperties", self.action_properties.as_ref())?,
                object_text("context", self.context.as_ref())?,
            ],
            resource: self.resource.map(|resource| (resource.kind, resource.id)),
        };
        Ok(Decision { view, answer: view.check(&asked.question())?, asked })
    }
}

#[derive(Default)]
pub struct CheckQuery;

#[Object]
impl CheckQuery {
    /// May a user do this? Anyone may ask about themselves. Asking about others takes
    /// MANAGE_ACCESS in that workspace, MANAGE_USERS or the DECIDE duty.
    async fn check<'a>(
        &self,
        ctx: &Context<'a>,
        input: CheckInput,
    ) -> Result<Option<Decision<'a>>> {
        input.decide(view(ctx)?).map(Some)
    }

    /// Many questions, answered in order from one revision. Takes for each what `check` takes:
    /// MANAGE_ACCESS, MANAGE_USERS or the DECIDE duty, unless it is about you.
    async fn checks<'a>(
        &self,
        ctx: &Context<'a>,
        #[graphql(desc = "Up to 1,000 questions.")] inputs: Vec<CheckInput>,
    ) -> Result<Option<Vec<Decision<'a>>>> {
        let view = view(ctx)?;
        View::check_batch_size(inputs.len())?;
        inputs.into_iter().map(|input| input.decide(view)).collect::<Result<_>>().map(Some)
    }
}
