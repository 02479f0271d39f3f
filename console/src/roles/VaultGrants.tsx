import { Anchor, Group, Text } from '@mantine/core';
import { KeyRound } from 'lucide-react';
import { Link } from 'react-router';
import { GrantOn } from '../access/GrantDialog';
import { GrantTable } from '../access/GrantTable';
import { RoleTags } from '../access/sources';
import { graphql } from '../api/graphql';
import { useApi, usePaged } from '../api/hooks';
import { useViewer } from '../shell/viewer';
import { ActionButton } from '../ui/actions';
import { Toolbar } from '../ui/filters';

const List = graphql(`
  query VaultGrants($after: String) {
    vaultGrants(after: $after) {
      totalCount pageInfo { hasNextPage endCursor }
      nodes {
        id customRole conditional expiresAt
        grantedBy { name }
        principal { __typename ... on User { id name email } ... on Team { id name } }
      }
    }
  }
`);
const HeldBy = graphql(`
  query HeldOnVault($principal: ID!) {
    accessSnapshot { onVault(principal: $principal) { customRole conditional } }
  }
`);

export function VaultGrants() {
  const denied = useViewer().lacks('MANAGE_USERS');
  const dialog = <GrantOn title="Grant access on the vault" place={{}} />;
  return (
    <>
      <Toolbar
        actions={<ActionButton label="Grant access" icon={KeyRound} {...{ denied, dialog }} />}
      >
        <Text c="dimmed">A role that is granted here holds in every workspace.</Text>
      </Toolbar>
      <GrantTable
        by="principal"
        list={usePaged(List, {}, (data) => data.vaultGrants)}
        denied={denied}
      />
    </>
  );
}

/** The roles that a user or a team holds on the vault, which no list of workspaces shows. */
export function OnVault({ principal }: { principal: string }) {
  const enabled = useViewer().can('VIEW_AUDIT_LOG');
  const sources = useApi(HeldBy, { principal }, { enabled }).data?.accessSnapshot?.onVault;
  if (!enabled || !sources?.length) return null;
  return (
    <Group gap="xs">
      <Anchor component={Link} to="/roles/grants">
        On the vault
      </Anchor>
      <RoleTags role="CUSTOM" sources={sources} />
    </Group>
  );
}
