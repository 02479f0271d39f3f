import { NativeSelect, type NativeSelectProps } from '@mantine/core';
import { Pencil } from 'lucide-react';
import { useState } from 'react';
import { ChangeDialog } from '../access/ChangeDialog';
import { mutate } from '../api/client';
import { useEnum } from '../api/enums';
import { graphql, type WorkspaceRole } from '../api/graphql';
import { titleCase } from '../format';
import type { Action } from '../ui/actions';
import { LongField } from '../ui/fields';
import { deleteAction, ItemDialog } from '../ui/items';
import type { Definition } from './data';

const Create = graphql(`
  mutation CreatePermission($input: CreatePermissionInput!) {
    createPermission(input: $input) { permission { id } }
  }
`);
const Update = graphql(`
  mutation UpdatePermission($input: UpdatePermissionInput!) {
    updatePermission(input: $input) { permission { id } }
  }
`);
const Delete = graphql(`
  mutation DeletePermission($input: IdInput!) { deletePermission(input: $input) { deletedId } }
`);

const LowestRole = (props: NativeSelectProps) => (
  <NativeSelect
    name="lowestRole"
    label="Built-in roles that hold it"
    data={[
      { value: '', label: 'None' },
      ...useEnum('WorkspaceRole').map(({ name }) => ({
        value: name,
        label: `${titleCase(name)} and above`,
      })),
    ]}
    {...props}
  />
);

export const NewPermission = () => (
  <ItemDialog
    noun="permission"
    save={(naming, values) =>
      mutate(Create, { ...naming, lowestRole: values.text<WorkspaceRole>('lowestRole') || null })
    }
  >
    <LowestRole />
  </ItemDialog>
);

function EditPermission({ permission }: { permission: Definition }) {
  const [lowestRole, setLowestRole] = useState(permission.lowestRole);
  const input = { id: permission.id, lowestRole };
  return (
    <ChangeDialog
      title={`Edit ${permission.name}`}
      verb="Save"
      done="Permission saved."
      wide
      change={{ updatePermission: input }}
      submit={(values) => mutate(Update, { ...input, description: values.optional('description') })}
    >
      <LongField
        name="description"
        label="Description"
        optional
        defaultValue={permission.description ?? ''}
        data-autofocus
      />
      <LowestRole
        value={lowestRole ?? ''}
        onChange={(event) => setLowestRole((event.currentTarget.value as WorkspaceRole) || null)}
      />
    </ChangeDialog>
  );
}

export const permissionActions = (permission: Definition): Action[] => [
  { label: 'Edit', icon: Pencil, dialog: <EditPermission permission={permission} /> },
  deleteAction({ noun: 'permission' }, permission, Delete, {
    consequence: 'An application that asks for it is refused.',
  }),
];
