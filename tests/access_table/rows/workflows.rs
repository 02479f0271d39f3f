//! Projects and workflows.

use super::*;

const EDITS_PROJECT: Need = On(EditProjects, ViewProjects);

const PROJECT: Step = Admin(
    "mutation { createProject(input: {workspace: $workspace, name: $new_name}) {
        project { project: id }
    } }",
);
const FILED: Step = Admin(
    "mutation { updateWorkflow(input: {id: $workflow, project: $project}) {
        __typename
    } }",
);

pub fn rows() -> Vec<Row> {
    vec![
        Row::field("Workspace.projects", "$workspace", In(ViewProjects), IDS)
            .given(&[PROJECT])
            .shows("$project"),
        node("Project", "$project", ToSee(&In(ViewProjects))).given(&[PROJECT]),
        Row::field(
            "Project.workflows",
            "$project",
            All(&[ToSee(&In(ViewProjects)), In(ViewWorkflows)]),
            IDS,
        )
        .given(&[PROJECT, WORKFLOW, FILED])
        .shows("$workflow"),
        write("createProject", In(EditProjects), "workspace: $workspace, name: $new_name"),
        write("updateProject", EDITS_PROJECT, "id: $project, name: $new_name").given(&[PROJECT]),
        consume("deleteProject", EDITS_PROJECT, "id: $project").given(&[PROJECT]),
        Row::field("Workspace.workflows", "$workspace", In(ViewWorkflows), IDS)
            .given(&[WORKFLOW])
            .shows("$workflow"),
        Row::query("workflow", READS_WORKFLOW, "(id: $workflow) { id }").given(&[WORKFLOW]),
        node("Workflow", "$workflow", READS_WORKFLOW).given(&[WORKFLOW]),
        Row::field("Workflow.versions", "$workflow", READS_WORKFLOW, NUMBERS).given(&[WORKFLOW]),
        Row::field("Workflow.project", "$workflow", ToSee(&In(ViewProjects)), "{ id }")
            .given(&[PROJECT, WORKFLOW, FILED])
            .shows("$project"),
        write(
            "createWorkflow",
            In(EditWorkflows),
            "workspace: $workspace, name: $new_name, definition: {}",
        ),
        write("updateWorkflow", EDITS_WORKFLOW, "id: $workflow, name: $new_name")
            .given(&[WORKFLOW]),
        consume("deleteWorkflow", EDITS_WORKFLOW, "id: $workflow").given(&[WORKFLOW]),
        write(
            "createWorkflow",
            All(&[In(EditWorkflows), OUT_OF_PLACE]),
            "workspace: $workspace, name: $new_name, definition: {}, project: $far_project",
        )
        .variant("into another workspace's project")
        .given(&[FAR_WORKSPACE, FAR_PROJECT]),
        write(
            "updateWorkflow",
            All(&[EDITS_WORKFLOW, OUT_OF_PLACE]),
            "id: $workflow, project: $far_project",
        )
        .variant("into another workspace's project")
        .given(&[WORKFLOW, FAR_WORKSPACE, FAR_PROJECT]),
    ]
}
