//! Questions about access: who may ask them, and how much of the reason they are told.

use crate::authz::{self, Decision, Source, Subject, Verdict, matrix};
use crate::domain::Permission::{ManageAccess, ManageUsers};
use crate::domain::{Duty, Error, ErrorCode, Permission, Result, UserId, WorkspaceId};
use crate::service::View;

pub const MAX_QUESTIONS: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub user: UserId,
    pub permission: Permission,
    pub workspace: Option<WorkspaceId>,
}

/// Sources and the reason cost more than the decision, so they are worked out on request.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub decision: Decision,
    question: Question,
    asker: Asker,
}

/// By what right a question is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Asker {
    Oneself,
    Owner,
    Overseer,
}

impl View {
    pub fn check(&self, question: Question) -> Result<Answer> {
        let Question { user, permission, workspace } = question;
        if workspace.is_none() && !matrix::is_global(permission) {
            let message = format!("{permission} is a workspace permission, so give `workspace`.");
            return Err(Error::bad_input("workspace", message));
        }
        let asker = self.asker(question)?;
        let subject =
            if asker == Asker::Oneself { self.subject() } else { Subject::unscoped(user) };
        let decision = authz::decide(&self.graph, self.now, subject, permission.into(), workspace);
        Ok(Answer { decision, question, asker })
    }

    pub fn checks(&self, questions: Vec<Question>) -> Result<Vec<Answer>> {
        if questions.len() > MAX_QUESTIONS {
            let message = format!("Ask at most {MAX_QUESTIONS} questions at a time.");
            return Err(Error::new(ErrorCode::LimitExceeded, message).about("inputs"));
        }
        questions.into_iter().map(|question| self.check(question)).collect()
    }

    fn asker(&self, question: Question) -> Result<Asker> {
        if question.user == self.viewer_id() {
            return Ok(Asker::Oneself);
        }
        if self.may(Duty::Decide) || self.may(ManageUsers) {
            return Ok(Asker::Overseer);
        }
        // Naming a workspace does not make a global role an Owner's business.
        let about =
            question.workspace.filter(|_| matrix::role_needed(question.permission).is_some());
        if about.is_some_and(|workspace| self.may_in(ManageAccess, workspace)) {
            return Ok(Asker::Owner);
        }
        Err(Error::forbidden(
            "Asking about someone else takes the MANAGE_USERS permission, the DECIDE duty, or MANAGE_ACCESS in the workspace that you ask about.",
        ))
    }

    /// Every source of the user's role in the workspace; without one, the global role if it
    /// gives the permission.
    pub fn sources(&self, answer: &Answer) -> Vec<Source> {
        let Question { user, workspace, .. } = answer.question;
        let place = answer.decision.role.and(workspace).and_then(|id| self.graph.workspace(id));
        match (self.graph.user(user), place) {
            (Some(user), Some(place)) => place.sources_of(user, self.now),
            _ if answer.decision.allowed() => vec![Source::GlobalRole],
            _ => Vec::new(),
        }
    }

    pub fn reason(&self, answer: &Answer) -> String {
        let Answer { decision, question: Question { user, permission, workspace }, asker } =
            *answer;
        let outside = workspace.is_some() && decision.role.is_none();
        let guarded = match asker {
            Asker::Oneself if outside => {
                "There is no such workspace, or you have no access to it with this credential."
            }
            Asker::Owner if outside && !self.sees_user(user) => {
                "There is no such user, or they have no role in this workspace."
            }
            // The full sentence would name their global role.
            Asker::Owner
                if matrix::is_global(permission) && self.authorize_details(user).is_err() =>
            {
                match decision.verdict {
                    Verdict::Allowed => {
                        "They have this permission, and the role that it takes here."
                    }
                    _ => "They lack this permission, or the role that it takes here.",
                }
            }
            _ => {
                let right = permission.into();
                return authz::explain(&self.graph, self.now, user, right, workspace, decision);
            }
        };
        guarded.to_owned()
    }
}
