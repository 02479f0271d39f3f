# Invoices: clerks write them, and approvers approve those of others, up to a limit.
# Apply it to a vault of its own: it replaces the grants on the vault, and roles of the same names.
version: 2
permissions:
  - {name: "invoice:view", lowest_role: read}
  - {name: "invoice:draft", description: Write an invoice}
  - {name: "invoice:approve"}
roles:
  - {name: viewer, permissions: ["invoice:view"]}
  - {name: clerk, includes: [viewer], permissions: ["invoice:draft"]}
  - name: approver
    includes: [viewer]
    permissions:
      - name: "invoice:approve"
        when: "resource.properties.author != subject.key && resource.properties.total < 10000"
  - {name: auditor, permissions: [VIEW_AUDIT_LOG, VIEW_USERS_AND_TEAMS, "invoice:view"]}
users:
  - {email: ann@example.com, name: Ann, key: u-17}
  - {email: bo@example.com, name: Bo, key: u-18}
  - {email: cy@example.com, name: Cy, key: u-19}
teams:
  - {name: Compliance, members: [cy@example.com]}
grants:
  - {team: Compliance, role: auditor}
workspaces:
  - name: Ledger
    grants:
      - {user: ann@example.com, role: owner}
      - {user: ann@example.com, role: clerk}
      - {user: ann@example.com, role: approver}
    resources:
      - type: invoice
        id: "2027-014"
        properties: {author: u-17, total: 1200}
        grants: [{user: bo@example.com, role: approver}]
tests:
  - {user: u-18, permission: "invoice:approve", resource: {type: invoice, id: "2027-014"}, allowed: true}
  - name: nobody approves their own invoice
    user: u-17
    permission: "invoice:approve"
    resource: {type: invoice, id: "2027-014"}
    allowed: false
