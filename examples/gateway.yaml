# An API gateway asks about each request: the method is the action, and the route is the resource.
# Apply it to a vault of its own: it replaces the grants on the vault, and roles of the same names.
version: 2
permissions: [GET, POST, PUT, DELETE]
roles:
  - name: viewer
    permissions:
      - {name: GET, when: "resource.type == 'route' && resource.id in ['/todos', '/users/{userId}']"}
  - name: editor
    includes: [viewer]
    permissions:
      - {name: POST, when: "resource.type == 'route' && resource.id == '/todos'"}
      - {name: PUT, when: "resource.type == 'route' && resource.id == '/todos/{todoId}'"}
      - {name: DELETE, when: "resource.type == 'route' && resource.id == '/todos/{todoId}'"}
users:
  - {email: bo@example.com, key: u-18}
  - {email: cy@example.com, key: u-19}
grants:
  - {user: bo@example.com, role: editor}
  - {user: cy@example.com, role: viewer}
