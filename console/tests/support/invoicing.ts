/** A vault with permissions, roles and a resource of its own. */

import type { Api } from './api';

const FILE = `
version: 2
permissions: [{name: "invoice:view"}, {name: "invoice:draft"}, {name: "invoice:approve"}]
roles:
  - {name: viewer, permissions: ["invoice:view"]}
  - {name: clerk, includes: [viewer], permissions: ["invoice:draft"]}
  - name: approver
    permissions: [{name: "invoice:approve", when: "resource.properties.author != subject.key"}]
users:
  - {email: ann@example.com, name: Ann, key: u-17}
  - {email: bo@example.com, name: Bo, key: u-18}
workspaces:
  - name: Ledger
    grants:
      - {user: sam@example.com, role: owner}
      - {user: ann@example.com, role: read}
      - {user: ann@example.com, role: clerk}
    resources:
      - type: invoice
        id: 2027/014
        properties: {author: u-17}
        grants: [{user: bo@example.com, role: approver}]
`;

export async function invoicing(admin: Api) {
  await admin.mutate('applyAccess', { document: FILE }, 'changeCount');
  return { ledger: await admin.one('{ workspace(name: "Ledger") { id } }') };
}

export async function allowed(admin: Api, handle: string, action: string, rest: object = {}) {
  const input = { user: `${handle}@example.com`, action, ...rest };
  const query = 'query($input: CheckInput!) { check(input: $input) { allowed } }';
  return (await admin.one(query, { input })) === 'true';
}
