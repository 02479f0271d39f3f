import { Text } from '@mantine/core';
import { KeyRound, Plus, ShieldOff } from 'lucide-react';
import { mutate } from '../api/client';
import { graphql, type Named, type Permission } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { countOf, sentenceCase } from '../format';
import { ActionButton } from '../ui/actions';
import { Toolbar } from '../ui/filters';
import { FormDialog } from '../ui/FormDialog';
import { Identity } from '../ui/Identity';
import { PagedTable } from '../ui/PagedTable';
import { Time } from '../ui/Time';
import { NewToken } from './NewToken';

const List = graphql(`
  query Tokens($user: ID!, $after: String) {
    user(id: $user) {
      apiTokens(after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { id name hint expiresAt lastUsedAt scope { permissions definedPermissions workspaces } }
      }
    }
  }
`);
const Revoke = graphql(`
  mutation RevokeToken($input: IdInput!) { revokeApiToken(input: $input) { deletedId } }
`);

interface Scope {
  permissions: Permission[] | null;
  definedPermissions: string[] | null;
  workspaces: string[] | null;
}

function describeScope(scope: Scope | null) {
  if (!scope) return 'Not limited';
  const named = scope.permissions?.map(sentenceCase).concat(scope.definedPermissions ?? []);
  const what = named?.join(', ') ?? 'All permissions';
  const where = scope.workspaces ? ` in ${countOf(scope.workspaces.length, 'workspace')}` : '';
  return (what || 'No permissions') + where;
}

const RevokeDialog = ({ id, name }: Named) => (
  <FormDialog
    title="Revoke this token?"
    verb="Revoke"
    done="Token revoked."
    danger
    submit={() => mutate(Revoke, { id })}
  >
    <Text>
      Whatever uses <b>{name}</b> is refused from its next request on.
    </Text>
  </FormDialog>
);

interface Props {
  user: string;
  /** Absent where no token can be issued: for another person. */
  issue?: 'personal' | 'service';
}

export function Tokens({ user, issue }: Props) {
  const dialog = <NewToken serviceAccount={issue === 'service' ? user : undefined} />;
  return (
    <>
      <Toolbar
        actions={issue && <ActionButton primary label="New token" icon={Plus} dialog={dialog} />}
      >
        <Text c="dimmed">A token acts with its owner’s rights of the moment.</Text>
      </Toolbar>
      <PagedTable
        list={usePaged(List, { user }, (data) => data.user?.apiTokens)}
        empty={{
          icon: KeyRound,
          title: 'No API tokens',
          text: 'Scripts use them to call the API.',
        }}
        columns={[
          { title: 'Token', cell: (token) => <Identity name={token.name} detail={token.hint} /> },
          { title: 'Scope', minor: true, cell: (token) => describeScope(token.scope) },
          {
            title: 'Last used',
            minor: true,
            cell: (token) => <Time at={token.lastUsedAt} otherwise="Never" />,
          },
          { title: 'Expires', cell: (token) => <Time at={token.expiresAt} otherwise="Never" /> },
        ]}
        actions={(token) => [
          { label: 'Revoke', icon: ShieldOff, danger: true, dialog: <RevokeDialog {...token} /> },
        ]}
      />
    </>
  );
}
