//! Copying and moving a workflow, judged at each end.

use super::*;

const OPEN_WORKFLOW: Step = Admin(
    "mutation { createWorkflow(input: {workspace: $open, name: $new_name, definition: {}}) {
        workflow { open_workflow: id }
    } }",
);

pub fn rows() -> Vec<Row> {
    vec![
        write(
            "copyWorkflow",
            All(&[READS_WORKFLOW, InOpen(EditWorkflows)]),
            "id: $workflow, workspace: $open, name: $new_name",
        )
        .variant("out of the workspace")
        .given(&[OpenWorkspace, WORKFLOW]),
        write(
            "copyWorkflow",
            All(&[InOpen(ViewWorkflows), In(EditWorkflows)]),
            "id: $open_workflow, workspace: $workspace, name: $new_name",
        )
        .variant("into the workspace")
        .given(&[OpenWorkspace, OPEN_WORKFLOW]),
        write(
            "copyWorkflow",
            All(&[READS_WORKFLOW, In(EditWorkflows), OUT_OF_PLACE]),
            "id: $workflow, workspace: $workspace, name: $new_name, project: $far_project",
        )
        .variant("into another workspace's project")
        .given(&[WORKFLOW, FAR_WORKSPACE, FAR_PROJECT]),
        consume(
            "moveWorkflow",
            All(&[EDITS_WORKFLOW, InOpen(EditWorkflows)]),
            "id: $workflow, workspace: $open, name: $new_name",
        )
        .variant("out of the workspace")
        .given(&[OpenWorkspace, WORKFLOW]),
        consume(
            "moveWorkflow",
            All(&[InOpen(EditWorkflows), In(EditWorkflows)]),
            "id: $open_workflow, workspace: $workspace, name: $new_name",
        )
        .variant("into the workspace")
        .given(&[OpenWorkspace, OPEN_WORKFLOW]),
        write(
            "moveWorkflow",
            All(&[EDITS_WORKFLOW, OUT_OF_PLACE]),
            "id: $workflow, workspace: $workspace, name: $new_name, project: $far_project",
        )
        .variant("into another workspace's project")
        .given(&[WORKFLOW, FAR_WORKSPACE, FAR_PROJECT]),
    ]
}
