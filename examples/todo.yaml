# A to-do list: editors change their own items, and admins delete anyone's. No item is registered,
# since the application sends each item's owner with its question.
# Apply it to a vault of its own: it replaces the grants on the vault, and roles of the same names.
version: 2
permissions: [can_read_user, can_read_todos, can_create_todo, can_update_todo, can_delete_todo]
roles:
  - {name: viewer, permissions: [can_read_user, can_read_todos]}
  - name: editor
    includes: [viewer]
    permissions:
      - can_create_todo
      - {name: can_update_todo, when: "resource.properties.ownerID == subject.email"}
      - {name: can_delete_todo, when: "resource.properties.ownerID == subject.email"}
  - {name: admin, includes: [editor], permissions: [can_delete_todo]}
users:
  - {email: ann@example.com, key: u-17}
  - {email: bo@example.com, key: u-18}
  - {email: cy@example.com, key: u-19}
grants:
  - {user: ann@example.com, role: admin}
  - {user: bo@example.com, role: editor}
  - {user: cy@example.com, role: viewer}
