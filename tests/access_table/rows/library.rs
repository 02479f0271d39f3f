//! The library and custom modules.

use super::*;

const BROWSES: Need = Any(&[Somewhere(BrowseLibrary), Global(ManageModules)]);

const MODULE: Step = Admin(
    "mutation { createModule(input: {name: $new_name, definition: {}}) {
        module { module: id }
    } }",
);
const FAR_ENTRY: Step = Foreigner(
    "mutation { createLibraryEntry(input: {name: $new_name, definition: {}}) {
        libraryEntry { far_entry: id }
    } }",
);

pub fn rows() -> Vec<Row> {
    vec![
        Row::query("library", BROWSES, IDS).given(&[ENTRY]).shows("$entry"),
        node("LibraryEntry", "$entry", ToSee(&BROWSES)).given(&[ENTRY]),
        Row::field("LibraryEntry.versions", "$entry", ToSee(&BROWSES), NUMBERS).given(&[ENTRY]),
        write("createLibraryEntry", Global(ManageModules), "name: $new_name, definition: {}"),
        write("updateLibraryEntry", Global(ManageModules), "id: $entry, name: $new_name")
            .given(&[ENTRY]),
        consume("deleteLibraryEntry", Global(ManageModules), "id: $entry").given(&[ENTRY]),
        Row::query("modules", BROWSES, IDS).given(&[MODULE]).shows("$module"),
        node("Module", "$module", ToSee(&BROWSES)).given(&[MODULE]),
        Row::field("Module.versions", "$module", ToSee(&BROWSES), NUMBERS).given(&[MODULE]),
        write("createModule", Global(ManageModules), "name: $new_name, definition: {}"),
        write("updateModule", Global(ManageModules), "id: $module, name: $new_name")
            .given(&[MODULE]),
        consume("deleteModule", Global(ManageModules), "id: $module").given(&[MODULE]),
        write(
            "publishWorkflow",
            All(&[Global(ManageModules), READS_WORKFLOW]),
            "id: $workflow, name: $new_name",
        )
        .given(&[WORKFLOW]),
        write(
            "copyFromLibrary",
            In(CopyFromLibrary),
            "id: $entry, workspace: $workspace, name: $new_name",
        )
        .given(&[ENTRY]),
        write(
            "copyFromLibrary",
            All(&[In(CopyFromLibrary), OUT_OF_PLACE]),
            "id: $far_entry, workspace: $workspace, name: $new_name",
        )
        .variant("of another vault's entry")
        .given(&[FAR_ENTRY]),
        write(
            "copyFromLibrary",
            All(&[In(CopyFromLibrary), OUT_OF_PLACE]),
            "id: $entry, workspace: $workspace, name: $new_name, project: $far_project",
        )
        .variant("into another workspace's project")
        .given(&[ENTRY, FAR_WORKSPACE, FAR_PROJECT]),
    ]
}
