//! Defined permissions and custom roles.

use super::*;

const SPARE_PERMISSION: Step = Admin(
    "mutation { createPermission(input: {name: $new_name}) { permission { permission: id } } }",
);
const SPARE_ROLE: Step =
    Admin("mutation { createRole(input: {name: $new_name}) { role { role: id } } }");

pub fn rows() -> Vec<Row> {
    let manage = Global(ManageUsers);
    vec![
        Row::query("permissions", AnyCredential, IDS).shows("$permission"),
        node("PermissionDefinition", "$permission", AnyCredential),
        write("createPermission", manage, "name: $new_name"),
        write("updatePermission", manage, "id: $permission, description: $new_name"),
        consume("deletePermission", manage, "id: $permission").given(&[SPARE_PERMISSION]),
        Row::query("roles", AnyCredential, IDS).shows("$role"),
        node("Role", "$role", AnyCredential),
        write("createRole", manage, "name: $new_name"),
        write("updateRole", manage, "id: $role, description: $new_name"),
        consume("deleteRole", manage, "id: $role").given(&[SPARE_ROLE]),
    ]
}
