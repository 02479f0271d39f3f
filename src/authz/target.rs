//! What a right would be used on, and what a question says about it.

use std::fmt::Display;

use super::{Graph, ResourceNode, Site, UserNode, Verdict};
use crate::domain::condition::{Facts, Properties};
use crate::domain::{self, Condition, WorkspaceId, condition::Unmet};

/// The default is the vault.
#[derive(Clone, Copy, Default)]
pub struct Target<'a> {
    pub workspace: Option<WorkspaceId>,
    pub resource: Option<Thing<'a>>,
    pub supplied: Supplied<'a>,
}

/// One of an application's own things.
#[derive(Clone, Copy)]
pub struct Thing<'a> {
    pub kind: &'a str,
    pub id: &'a str,
    pub registered: Option<&'a ResourceNode>,
}

/// The properties and the context in a question, each as the text of a JSON object.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Supplied<'a> {
    pub subject: Option<&'a str>,
    pub resource: Option<&'a str>,
    pub action: Option<&'a str>,
    pub context: Option<&'a str>,
}

impl From<Option<WorkspaceId>> for Target<'_> {
    fn from(workspace: Option<WorkspaceId>) -> Self {
        Self { workspace, ..Self::default() }
    }
}

impl<'a> Target<'a> {
    pub fn registered(&self) -> Option<&'a ResourceNode> {
        self.resource?.registered
    }

    /// Fails with the verdict that it has for everyone.
    pub fn site(&self, graph: &'a Graph) -> Result<Site<'a>, Verdict> {
        let resource = self.registered();
        let id = resource.map(|resource| resource.workspace).or(self.workspace);
        if self.workspace.is_some_and(|named| Some(named) != id) {
            return Err(Verdict::WrongWorkspace);
        }
        let workspace = id.map(|id| graph.workspace(id).ok_or(Verdict::NoAccess)).transpose()?;
        Ok(Site { workspace: workspace.map(|workspace| &**workspace), resource })
    }

    /// Adds the steps that it takes to `work`.
    pub(super) fn test(
        &self,
        graph: &Graph,
        user: &UserNode,
        condition: &Condition,
        work: &mut u32,
    ) -> Result<(), Unmet> {
        let (resource_type, resource_id): (&str, &dyn Display) =
            match (&self.resource, &self.workspace) {
                (Some(thing), _) => (thing.kind, &thing.id),
                (None, Some(id)) => ("workspace", id),
                (None, None) => ("vault", &graph.vault().id),
            };
        let of_resource = self.registered().and_then(|resource| resource.properties.as_ref());
        let facts = Facts {
            subject_id: &user.id,
            subject_key: user.key.as_deref(),
            subject_email: user.email.as_ref().map(domain::Email::as_str),
            subject_properties: Properties {
                stored: user.properties.as_ref().map(domain::Properties::as_str),
                supplied: self.supplied.subject,
            },
            resource_type,
            resource_id,
            resource_properties: Properties {
                stored: of_resource.map(domain::Properties::as_str),
                supplied: self.supplied.resource,
            },
            action_properties: self.supplied.action,
            context: self.supplied.context,
        };
        condition.evaluate(&facts, work)
    }
}
