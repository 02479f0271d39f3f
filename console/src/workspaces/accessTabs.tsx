import { Text } from '@mantine/core';
import { Download, UserRound } from 'lucide-react';
import { GrantFields } from '../access/grants';
import { GrantTable } from '../access/GrantTable';
import { accessColumns, AccessFields } from '../access/sources';
import { graphql } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { download } from '../api/transfer';
import { Findings } from '../home/Findings';
import { ActionButton } from '../ui/actions';
import { Toolbar } from '../ui/filters';
import { UserIdentity } from '../ui/Identity';
import { PagedTable } from '../ui/PagedTable';
import { useWorkspace } from './workspace';

const MemberList = graphql(
  `query WorkspaceMembers($id: ID!, $after: String) {
    workspace(id: $id) {
      members(after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { user { id name email } ...AccessFields }
      }
    }
  }`,
  [AccessFields],
);
const GrantList = graphql(
  `query WorkspaceGrants($id: ID!, $after: String) {
    workspace(id: $id) {
      grants(after: $after) { totalCount pageInfo { hasNextPage endCursor } nodes { ...GrantFields } }
    }
  }`,
  [GrantFields],
);

export function Members() {
  const { id } = useWorkspace();
  const report = () => download('members.csv', 'reports/access', { workspace: id });
  return (
    <>
      <Toolbar actions={<ActionButton label="Export" icon={Download} run={report} />}>
        <Text c="dimmed">Everyone who can enter. Each has what all their sources give.</Text>
      </Toolbar>
      <PagedTable
        list={usePaged(MemberList, { id }, (data) => data.workspace?.members)}
        empty={{ icon: UserRound, title: 'Nobody can enter' }}
        columns={[
          { title: 'Name', cell: ({ user }) => <UserIdentity user={user} /> },
          ...accessColumns,
        ]}
      />
    </>
  );
}

export function Grants() {
  const { id } = useWorkspace();
  return (
    <>
      <GrantTable
        by="principal"
        list={usePaged(GrantList, { id }, (data) => data.workspace?.grants)}
      />
      <Findings workspace={id} />
    </>
  );
}
