//! Questions about access, and who may ask them.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::authz::{self, Decision, Graph, Subject, Supplied, Target, Thing, matrix};
use crate::domain::Permission::{ManageAccess, ManageUsers};
use crate::domain::{
    AnyPermission, Duty, Error, ErrorCode, ResourceKey, Result, UserId, WorkspaceId,
};
use crate::service::View;

pub const MAX_QUESTIONS: usize = 1000;
/// What the conditions of a question may take without counting against its request.
const FREE_STEPS: u32 = 500;
/// So that a batch or a search cannot multiply a costly condition into a stall.
const STEPS_PER_REQUEST: u32 = 2_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    pub user: UserId,
    pub permission: AnyPermission,
    pub workspace: Option<WorkspaceId>,
    /// Its type and its ID.
    pub resource: Option<(&'a str, &'a str)>,
    pub supplied: Supplied<'a>,
}

/// Sources and the reason cost more than the decision, so they are worked out on request.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub decision: Decision,
    pub(super) asker: Asker,
}

/// By what right a question is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Asker {
    Oneself,
    Owner,
    Overseer,
}

impl<'a> Question<'a> {
    /// Whether it has any property or context but the resource's workspace.
    fn supplies_values(&self) -> bool {
        let only_workspace = |json: &&str| {
            let members = serde_json::from_str::<BTreeMap<String, IgnoredAny>>(json);
            members.is_ok_and(|members| members.keys().all(|name| name == "workspace"))
        };
        let resource = self.supplied.resource.filter(|json| !only_workspace(json));
        Supplied { resource, ..self.supplied } != Supplied::default()
    }

    pub(in crate::service) fn target(&self, graph: &'a Graph) -> Target<'a> {
        let Some((kind, id)) = self.resource else {
            return Target { workspace: self.workspace, resource: None, supplied: self.supplied };
        };
        let registered = graph.resource(&ResourceKey::of(kind, id)).map(|node| &**node);
        let in_properties = self.supplied.resource.and_then(|json| workspace_in(graph, json));
        let workspace = match (self.workspace, in_properties) {
            (Some(one), Some(other)) if one != other => Some(WorkspaceId::NONE),
            (one, other) => one.or(other),
        };
        Target {
            workspace,
            resource: Some(Thing { kind, id, registered }),
            supplied: self.supplied,
        }
    }
}

/// What a resource's `properties.workspace` names. What cannot be read names one that is not there.
fn workspace_in(graph: &Graph, properties: &str) -> Option<WorkspaceId> {
    #[derive(Deserialize)]
    struct Located {
        workspace: Option<Value>,
    }
    let named = match serde_json::from_str(properties) {
        Ok(Located { workspace }) => {
            workspace?.as_str().and_then(|text| graph.workspace_named(text))
        }
        Err(_) => None,
    };
    Some(named.unwrap_or(WorkspaceId::NONE))
}

impl View {
    pub fn check(&self, question: &Question<'_>) -> Result<Answer> {
        if let Question {
            permission: AnyPermission::BuiltIn(permission),
            workspace: None,
            resource: None,
            ..
        } = question
            && !matrix::is_global(*permission)
        {
            let message = format!("{permission} is a workspace permission, so give `workspace`.");
            return Err(Error::bad_input("workspace", message));
        }
        let target = question.target(&self.graph);
        let asker = self.asker(question, &target)?;
        if self.condition_work.load(Ordering::Relaxed) > STEPS_PER_REQUEST {
            let message = format!(
                "The conditions of this request are over the limit of {STEPS_PER_REQUEST} steps. Ask less at a time, or simplify them."
            );
            return Err(Error::new(ErrorCode::LimitExceeded, message));
        }
        let decision = self.decide_as(asker, question, &target);
        if decision.work > FREE_STEPS {
            self.condition_work.fetch_add(decision.work, Ordering::Relaxed);
        }
        Ok(Answer { decision, asker })
    }

    pub fn check_batch_size(count: usize) -> Result<()> {
        if count > MAX_QUESTIONS {
            let message = format!("Ask at most {MAX_QUESTIONS} questions at a time.");
            return Err(Error::new(ErrorCode::LimitExceeded, message).about("inputs"));
        }
        Ok(())
    }

    pub(super) fn decide_as(
        &self,
        asker: Asker,
        question: &Question<'_>,
        target: &Target<'_>,
    ) -> Decision {
        let subject =
            if asker == Asker::Oneself { self.subject() } else { Subject::unscoped(question.user) };
        authz::decide(&self.graph, self.now, subject, question.permission.into(), target)
    }

    /// Whether the caller may ask about anyone and anything.
    pub(in crate::service) fn oversees(&self) -> bool {
        self.may(Duty::Decide) || self.may(ManageUsers)
    }

    fn asker(&self, question: &Question<'_>, target: &Target<'_>) -> Result<Asker> {
        if question.user == self.viewer_id() {
            return Ok(Asker::Oneself);
        }
        if self.oversees() {
            return Ok(Asker::Overseer);
        }
        let about = match question.permission {
            // Naming a workspace does not make a global role an Owner's business.
            AnyPermission::BuiltIn(permission) => {
                target.workspace.filter(|_| matrix::role_needed(permission).is_some())
            }
            // Values of their choosing would let an Owner guess the stored ones.
            AnyPermission::Defined(_) if question.supplies_values() => None,
            AnyPermission::Defined(_) if target.resource.is_none() => target.workspace,
            AnyPermission::Defined(_) => target.registered().map(|resource| resource.workspace),
        };
        if about.is_some_and(|workspace| self.may_in(ManageAccess, workspace)) {
            return Ok(Asker::Owner);
        }
        Err(Error::forbidden(match question.permission {
            AnyPermission::BuiltIn(_) => {
                "Asking about someone else takes the MANAGE_USERS permission, the DECIDE duty, or MANAGE_ACCESS in the workspace that you ask about."
            }
            AnyPermission::Defined(_) => {
                "Asking about someone else takes the MANAGE_USERS permission or the DECIDE duty. With no properties and no context, MANAGE_ACCESS is enough for its workspace and the resources that are registered there."
            }
        }))
    }
}
