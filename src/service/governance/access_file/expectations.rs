//! Judges the `tests` of an access file on the state that it leads to.

use super::reconcile::Reconciler;
use crate::authz::{self, Explanation, Subject, Supplied, matrix};
use crate::domain::{AnyPermission, Properties};
use crate::formats::access_file::Expectation;
use crate::service::Question;

impl Reconciler<'_> {
    /// Whoever may apply a file may ask about anyone. Where the file has other problems, the
    /// answers would be about a state that nobody wants.
    pub async fn judge(&mut self, tests: &[Expectation]) {
        if self.problems.is_empty() {
            for test in tests {
                tokio::task::coop::consume_budget().await;
                self.judge_one(test);
            }
        }
    }

    /// A name that is misspelt is a problem, or it would pass every test that expects a denial.
    fn judge_one(&mut self, test: &Expectation) -> Option<()> {
        let (graph, now, problems, line) =
            (&self.edit.graph, self.edit.now, &mut self.problems, test.line);
        let Some(user) = graph.user_named(&test.user).filter(|id| graph.user(*id).is_some()) else {
            let emails = graph.all_users().filter_map(|user| Some(user.email.as_ref()?.as_str()));
            problems.unknown(line, "user", &test.user, emails);
            return None;
        };
        let permission =
            problems.check(line, self.edit.permission_named("permission", &test.permission))?;
        let workspace = test.workspace.as_ref().map(|name| self.edit.workspace_named(name));
        if let Some((name, _)) =
            test.workspace.as_ref().zip(workspace).filter(|(_, id)| graph.workspace(*id).is_none())
        {
            problems.unknown(
                line,
                "workspace",
                name,
                graph.all_workspaces().map(|it| it.name.as_str()),
            );
            return None;
        }
        if matches!(permission, AnyPermission::BuiltIn(one) if workspace.is_none() && !matrix::is_global(one))
        {
            problems
                .add(line, format!("{permission} is a workspace permission, so give `workspace`."));
            return None;
        }
        let supplied = Supplied {
            resource: test
                .resource
                .as_ref()
                .and_then(|(_, given)| given.as_ref())
                .map(Properties::as_str),
            context: test.context.as_ref().map(Properties::as_str),
            ..Supplied::default()
        };
        let resource = test.resource.as_ref().map(|(key, _)| (key.kind(), key.id()));
        let target = Question { user, permission, workspace, resource, supplied }.target(graph);
        if target.workspace.is_some_and(|id| graph.workspace(id).is_none()) {
            problems.add(line, "There is no such workspace as this test's resource names.");
            return None;
        }
        let decision =
            authz::decide(graph, now, Subject::unscoped(user), permission.into(), &target);
        if decision.allowed() != test.allowed {
            let reason = Explanation { graph, now, user, permission, target, decision }.sentence();
            let which = test
                .name
                .as_ref()
                .map_or("This test".to_owned(), |name| format!("The test \"{name}\""));
            let expected = if test.allowed { "an allow" } else { "a denial" };
            problems.add(line, format!("{which} expects {expected}, and fails. {reason}"));
        }
        Some(())
    }
}
