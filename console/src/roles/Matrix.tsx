import { Button, Group, Paper, Text } from '@mantine/core';
import { ShieldCheck } from 'lucide-react';
import { useState } from 'react';
import type { Held } from '../api/graphql';
import { countOf } from '../format';
import { useViewer } from '../shell/viewer';
import { ActionButton, ActionMenu } from '../ui/actions';
import { openDialog } from '../ui/dialog';
import { ChoiceFilter, SearchFilter, Toolbar, useFilters } from '../ui/filters';
import { Identity } from '../ui/Identity';
import { PagedList } from '../ui/PagedTable';
import { Loaded } from '../ui/states';
import { Cell, columnOf, Legend } from './Cell';
import { type Edits, labelOf, type Role, usePermissions, useRoles } from './data';
import classes from './matrix.module.css';
import { permissionActions } from './permissionDialogs';
import { roleActions, SavePermissions } from './roleDialogs';

const KINDS = { CUSTOM: 'Custom', WORKSPACE: 'Workspace', GLOBAL: 'Global' };
const KIND_CHOICES = Object.entries(KINDS).map(([value, kind]) => ({
  value,
  label: `${kind} roles`,
}));

/** Ticks are collected for each role, and saved together once their effect has been shown. */
function useDrafts() {
  const [drafts, setDrafts] = useState<Record<string, Edits | undefined>>({});
  const discard = (role: Role) => setDrafts((drafts) => ({ ...drafts, [role.id]: undefined }));
  function tick(role: Role, name: string, held: boolean) {
    const edits = new Map<string, Held | null>(drafts[role.id]);
    if (held === role.permissions.some((own) => own.name === name)) edits.delete(name);
    else edits.set(name, held ? { name, when: null } : null);
    setDrafts({ ...drafts, [role.id]: edits });
  }
  const review = (role: Role, conditionOf?: string) =>
    openDialog(
      <SavePermissions
        id={role.id}
        edits={drafts[role.id]}
        conditionOf={conditionOf}
        onSaved={() => discard(role)}
      />,
    );
  return { of: (role: Role) => drafts[role.id], tick, discard, review };
}

type Drafts = ReturnType<typeof useDrafts>;

/** Roles against permissions. */
export function Matrix() {
  const drafts = useDrafts();
  const roles = useRoles();
  const unsaved = roles.data?.filter((role) => drafts.of(role)?.size) ?? [];
  return (
    <>
      <Toolbar actions={<Legend />}>
        <SearchFilter label="Search permissions" />
        <SearchFilter name="role" label="Search roles" />
        <ChoiceFilter name="kind" label="Kind of role" any="All roles" choices={KIND_CHOICES} />
      </Toolbar>
      <Loaded query={roles}>{(roles) => <Sheet roles={roles} drafts={drafts} />}</Loaded>
      {unsaved.length > 0 && (
        <Paper component="section" aria-label="Unsaved changes" className={classes.unsaved}>
          {unsaved.map((role) => (
            <Group key={role.id} gap="xs">
              <Text flex="1 1 160px">
                <b>{role.name}</b> has {countOf(drafts.of(role)?.size ?? 0, 'unsaved change')}.
              </Text>
              <Button variant="default" onClick={() => drafts.discard(role)}>
                Discard
              </Button>
              <ActionButton primary label="Review" run={() => drafts.review(role)} />
            </Group>
          ))}
        </Paper>
      )}
    </>
  );
}

function Sheet({ roles, drafts }: { roles: Role[]; drafts: Drafts }) {
  const manages = useViewer().can('MANAGE_USERS');
  const filters = useFilters();
  const permissions = usePermissions(filters.get('search'));
  const [kind, search] = [filters.get('kind'), filters.get('role')?.toLowerCase() ?? ''];
  const columns = roles
    .filter((role) => (!kind || role.kind === kind) && labelOf(role).toLowerCase().includes(search))
    .map((role) => columnOf(role, roles, drafts.of(role)));
  return (
    <PagedList list={permissions} empty={{ icon: ShieldCheck, title: 'No permissions' }}>
      <div className={classes.sheet} role="group" aria-label="Roles and permissions" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Permission</th>
              {columns.map(({ role }) => (
                <th key={role.id} scope="col" title={role.description ?? undefined}>
                  <Group gap={2} wrap="nowrap" justify="center">
                    <div>
                      <bdi>{labelOf(role)}</bdi> <small>{KINDS[role.kind]}</small>
                    </div>
                    {manages && role.kind === 'CUSTOM' && (
                      <ActionMenu label={`Actions for ${role.name}`} actions={roleActions(role)} />
                    )}
                  </Group>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {permissions.nodes.map((permission) => (
              <tr key={permission.id}>
                <th scope="row">
                  <Group gap={2} wrap="nowrap" justify="space-between">
                    <Identity name={permission.name} detail={permission.description} />
                    {manages && !permission.builtIn && (
                      <ActionMenu
                        label={`Actions for ${permission.name}`}
                        actions={permissionActions(permission)}
                      />
                    )}
                  </Group>
                </th>
                {columns.map((column) => (
                  <Cell
                    key={column.role.id}
                    column={column}
                    permission={permission}
                    editable={manages && column.role.kind === 'CUSTOM' && permission.forCustomRoles}
                    onTick={(held) => drafts.tick(column.role, permission.name, held)}
                    onCondition={() => drafts.review(column.role, permission.name)}
                  />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </PagedList>
  );
}
