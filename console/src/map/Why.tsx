import { CloseButton, Group, Paper, Text, Title } from '@mantine/core';
import type { ResultOf } from 'gql.tada';
import { ChangeGrant, useGrantsOf } from '../access/ChangeGrant';
import { GrantDialog } from '../access/GrantDialog';
import { rolesOf } from '../access/sources';
import { graphql } from '../api/graphql';
import { useApi } from '../api/hooks';
import { roleName } from '../format';
import { ActionButton } from '../ui/actions';
import { Condition } from '../ui/Code';
import { Loaded } from '../ui/states';
import type { Entry } from './data';
import { Paths } from './Paths';
import classes from './why.module.css';

const Explanation = graphql(`
  query MapWhy($asOf: DateTime, $principal: ID!, $workspace: ID!) {
    workspace(id: $workspace) { viewerPermissions }
    accessSnapshot(asOf: $asOf) {
      cells(principals: [$principal], workspaces: [$workspace]) {
        role
        sources {
          kind role customRole conditional level resource { type resourceId }
          teamId teamName expiresAt permissions { name when }
        }
      }
    }
  }
`);

export type Cell = NonNullable<
  NonNullable<ResultOf<typeof Explanation>['accessSnapshot']>['cells']
>[number];

export interface Pair {
  principal: Entry;
  workspace: Entry;
  isTeam: boolean;
}

const list = new Intl.ListFormat('en');

function summary(cell?: Cell) {
  if (!cell) return 'no access to';
  const names = rolesOf(cell).map(roleName);
  const where = cell.sources.every(({ resource }) => resource) ? 'on resources in' : 'in';
  return `the ${list.format(names)} ${names.length > 1 ? 'roles' : 'role'} ${where}`;
}

/** Draws every way from a user or a team to a workspace. */
export function Why({
  asOf,
  onClose,
  ...pair
}: Pair & { asOf: string | null; onClose: () => void }) {
  const { principal, workspace } = pair;
  const query = useApi(Explanation, { asOf, principal: principal.id, workspace: workspace.id });
  return (
    <Paper component="section" aria-label="Why" aria-live="polite" p="md" className={classes.panel}>
      <Loaded query={query}>
        {(answer) => {
          const cell = answer.accessSnapshot?.cells?.[0];
          const manages = answer.workspace?.viewerPermissions.includes('MANAGE_ACCESS') ?? false;
          return (
            <>
              <Group justify="space-between" wrap="nowrap" align="flex-start" gap="xs">
                <Group justify="space-between" flex={1} gap="xs" miw={0}>
                  <Title order={2} miw={0}>
                    {principal.name} {asOf ? 'had' : 'has'} {summary(cell)} {workspace.name}
                  </Title>
                  {!asOf && manages && <GrantButton {...pair} />}
                </Group>
                <CloseButton
                  aria-label="Close the explanation"
                  size={36}
                  iconSize={18}
                  onClick={onClose}
                />
              </Group>
              {cell ? (
                <>
                  <Paths {...pair} cell={cell} manages={manages} />
                  <Conditions cell={cell} />
                </>
              ) : (
                <Text c="dimmed">No grant leads there.</Text>
              )}
            </>
          );
        }}
      </Loaded>
    </Paper>
  );
}

function GrantButton({ principal, workspace, isTeam }: Pair) {
  const { data: held } = useGrantsOf(principal.id, workspace.id);
  if (!held) return null;
  const [only] = held;
  if (only && held.length === 1) {
    return <ActionButton label="Change the direct grant" dialog={<ChangeGrant grant={only} />} />;
  }
  const dialog = (
    <GrantDialog
      title={`${principal.name} in ${workspace.name}`}
      place={{ workspace: workspace.id }}
      principal={isTeam ? { team: principal.id } : { user: principal.id }}
    />
  );
  return <ActionButton label="Add a direct grant" dialog={dialog} />;
}

function Conditions({ cell }: { cell: Cell }) {
  const roles = new Map(cell.sources.map((source) => [source.customRole, source.permissions]));
  return [...roles].flatMap(([role, held]) =>
    held.map(
      ({ name, when }) =>
        when && (
          <Text key={JSON.stringify([role, name, when])} mt="xs">
            <b>{role}</b> gives <b>{name}</b> only <Condition when={when} />
          </Text>
        ),
    ),
  );
}
