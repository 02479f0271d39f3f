# What the demo defines for an application of its own, which tracks findings.
version: 2
permissions:
  - {name: "finding:view", description: See a finding, lowest_role: read}
  - {name: "finding:close", description: Close a finding as fixed or harmless}
roles:
  - name: auditor
    description: Reads the audit log and every finding, and changes nothing
    permissions: [VIEW_AUDIT_LOG, VIEW_USERS_AND_TEAMS, "finding:view"]
  - name: triager
    description: Closes the findings that others reported
    permissions:
      - "finding:view"
      - {name: "finding:close", when: "resource.properties.reporter != subject.key"}
users:
  - {email: elif@example.com, key: u-21}
  - {email: femi@example.com, key: u-22}
grants:
  - {user: iris@example.com, role: auditor}
workspaces:
  - name: Incident Response
    grants:
      - {user: sam@example.com, role: owner}
      - {user: elif@example.com, role: owner}
      - {team: Blue Team, role: write}
      - {team: Blue Team, role: triager}
    resources:
      - {type: finding, id: F-1041, properties: {reporter: u-21, severity: high}}
      - type: finding
        id: F-1042
        properties: {reporter: u-22, severity: low}
        grants: [{user: dev@example.com, role: triager, expires: 2099-01-01}]
tests:
  - {user: u-22, permission: "finding:close", resource: {type: finding, id: F-1041}, allowed: true}
  - {user: u-22, permission: "finding:close", resource: {type: finding, id: F-1042}, allowed: false}
