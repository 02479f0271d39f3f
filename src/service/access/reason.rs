//! How much of the reason for an answer its asker is told.

use super::check::{Answer, Asker, Question};
use crate::authz::{Explanation, ResourceNode, Source, Target, Thing, matrix, reaches};
use crate::domain::AnyPermission;
use crate::service::View;

const NO_WORKSPACE: &str =
    "There is no such workspace, or you have no access to it with this credential.";
const UNREGISTERED: &str =
    "The resource is not registered and names no workspace, so only grants on the vault count.";

impl View {
    fn explanation<'a>(&'a self, question: &Question<'a>, answer: &Answer) -> Explanation<'a> {
        let Question { user, permission, .. } = *question;
        let (target, decision) = (question.target(&self.graph), answer.decision);
        Explanation { graph: &self.graph, now: self.now, user, permission, target, decision }
    }

    pub fn sources(&self, question: &Question<'_>, answer: &Answer) -> Vec<Source> {
        self.explanation(question, answer).sources()
    }

    pub fn reason(&self, question: &Question<'_>, answer: &Answer) -> String {
        let explanation = self.explanation(question, answer);
        let Explanation { user, target, decision, .. } = explanation;
        let outside =
            target.workspace.is_some() && target.resource.is_none() && decision.role.is_none();
        let is_nowhere =
            target.workspace.is_none() && target.resource.is_some_and(|it| it.registered.is_none());
        let guarded = match (answer.asker, question.permission) {
            (Asker::Oneself, AnyPermission::BuiltIn(_)) if outside => NO_WORKSPACE,
            (Asker::Oneself, AnyPermission::Defined(_))
                if !decision.allowed() && !self.oversees() =>
            {
                return self.own_denial(question, explanation);
            }
            (Asker::Owner, _) if decision.role.is_none() && !self.sees_user(user) => {
                "There is no such user, or they have no role in this workspace."
            }
            // The full sentence would name their global role.
            (Asker::Owner, AnyPermission::BuiltIn(permission))
                if matrix::is_global(permission) && self.authorize_details(user).is_err() =>
            {
                match decision.allowed() {
                    true => "They have this permission, and the role that it takes here.",
                    false => "They lack this permission, or the role that it takes here.",
                }
            }
            (_, AnyPermission::Defined(_)) if is_nowhere && !decision.allowed() => {
                return format!("{} {UNREGISTERED}", explanation.sentence());
            }
            _ => return explanation.sentence(),
        };
        guarded.to_owned()
    }

    /// A registration that the caller may not see is explained as if it were not there.
    fn own_denial(&self, question: &Question<'_>, mut explanation: Explanation<'_>) -> String {
        let target = explanation.target;
        if target.registered().is_some_and(|resource| self.knows_of(resource)) {
            return explanation.sentence();
        }
        if target.workspace.is_some_and(|id| !self.sees_workspace(id)) {
            return NO_WORKSPACE.to_owned();
        }
        let resource = target.resource.map(|thing| Thing { registered: None, ..thing });
        explanation.target = Target { resource, ..target };
        explanation.decision = self.decide_as(Asker::Oneself, question, &explanation.target);
        if explanation.decision.allowed() {
            return "You lack this permission on this resource.".to_owned();
        }
        explanation.sentence()
    }

    /// As a member of its workspace, or as someone who was granted a role on it.
    fn knows_of(&self, resource: &ResourceNode) -> bool {
        self.sees_workspace(resource.workspace)
            || (reaches(self.subject().scope, resource.workspace)
                && self
                    .viewer()
                    .is_ok_and(|user| resource.grants.held_by(&user, self.now).next().is_some()))
    }
}
