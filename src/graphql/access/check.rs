//! Asking whether someone may do something, and why.

use async_graphql::{Context, ID, InputObject, Object};

use super::membership::AccessSource;
use crate::domain::{Permission, Result, UserId, WorkspaceId, WorkspaceRole};
use crate::graphql::machinery::context::view;
use crate::service::{Answer, Question, View};

pub struct Decision<'a> {
    view: &'a View,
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

    /// Every source of that role, the strongest first. With no workspace, the global role if it
    /// gives the permission.
    async fn sources(&self) -> Vec<AccessSource> {
        let describe = |source| {
            let mut source = AccessSource::of(self.view, source);
            source.role = self.answer.decision.role.and(source.role);
            source
        };
        let sources = self.view.sources(&self.answer);
        sources.iter().map(describe).collect()
    }

    /// One sentence for a person: why, or what is missing.
    async fn reason(&self) -> String {
        self.view.reason(&self.answer)
    }
}

/// A question about access.
#[derive(InputObject)]
struct CheckInput {
    /// Whom it is about. Defaults to you, and then your token's scope narrows the answer.
    user: Option<ID>,
    /// Where. A workspace permission needs it.
    workspace: Option<ID>,
    /// What they would do.
    permission: Permission,
}

impl CheckInput {
    fn question(&self, view: &View) -> Question {
        Question {
            user: self.user.as_ref().map_or(view.viewer_id(), |id| UserId::from_client(id)),
            workspace: self.workspace.as_ref().map(|id| WorkspaceId::from_client(id)),
            permission: self.permission,
        }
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
        let view = view(ctx)?;
        Ok(Some(Decision { view, answer: view.check(input.question(view))? }))
    }

    /// Many questions, answered in order from one revision. Takes for each what `check` takes:
    /// MANAGE_ACCESS, MANAGE_USERS or the DECIDE duty, unless it is about you.
    async fn checks<'a>(
        &self,
        ctx: &Context<'a>,
        #[graphql(desc = "Up to 1,000 questions.")] inputs: Vec<CheckInput>,
    ) -> Result<Option<Vec<Decision<'a>>>> {
        let view = view(ctx)?;
        let answers = view.checks(inputs.iter().map(|input| input.question(view)).collect())?;
        Ok(Some(answers.into_iter().map(|answer| Decision { view, answer }).collect()))
    }
}
