import { MultiSelect, Text } from '@mantine/core';
import { Pencil } from 'lucide-react';
import { useState } from 'react';
import { ChangeDialog } from '../access/ChangeDialog';
import { mutate } from '../api/client';
import { graphql } from '../api/graphql';
import type { Action } from '../ui/actions';
import { CodeField, LongField, TextField } from '../ui/fields';
import { deleteAction, ItemDialog } from '../ui/items';
import { edited, type Edits, type Role, useCustomRoles, useRoles } from './data';

const Create = graphql(`
  mutation CreateRole($input: CreateRoleInput!) { createRole(input: $input) { role { id } } }
`);
const Update = graphql(`
  mutation UpdateRole($input: UpdateRoleInput!) { updateRole(input: $input) { role { id } } }
`);
const Delete = graphql(`
  mutation DeleteRole($input: IdInput!) { deleteRole(input: $input) { deletedId } }
`);

interface IncludesProps {
  of?: string;
  value: string[];
  onChange: (names: string[]) => void;
}

const Includes = ({ of, ...state }: IncludesProps) => (
  <MultiSelect
    label="Includes (optional)"
    description="It has the permissions of these custom roles too."
    placeholder="Search"
    searchable
    hidePickedOptions
    data={useCustomRoles().flatMap(({ id, name }) => (id === of ? [] : name))}
    {...state}
  />
);

export function NewRole() {
  const [includes, setIncludes] = useState<string[]>([]);
  return (
    <ItemDialog noun="role" save={(naming) => mutate(Create, { ...naming, includes })}>
      <Includes value={includes} onChange={setIncludes} />
    </ItemDialog>
  );
}

function EditRole({ role }: { role: Role }) {
  const [includes, setIncludes] = useState(role.includes);
  const input = { id: role.id, includes };
  return (
    <ChangeDialog
      title="Edit role"
      verb="Save"
      done="Role saved."
      wide
      change={{ updateRole: input }}
      submit={(values) =>
        mutate(Update, {
          ...input,
          name: values.text('name'),
          description: values.optional('description'),
        })
      }
    >
      <TextField name="name" label="Name" defaultValue={role.name} data-autofocus />
      <LongField
        name="description"
        label="Description"
        optional
        defaultValue={role.description ?? ''}
      />
      <Includes of={role.id} value={includes} onChange={setIncludes} />
    </ChangeDialog>
  );
}

export const roleActions = (role: Role): Action[] => [
  { label: 'Edit', icon: Pencil, dialog: <EditRole role={role} /> },
  deleteAction({ noun: 'role' }, role, Delete),
];

interface SaveProps {
  id: string;
  edits?: Edits;
  /** The permission whose condition is being written. */
  conditionOf?: string;
  onSaved: () => void;
}

export function SavePermissions({ id, edits, conditionOf: name, onSaved }: SaveProps) {
  const role = useRoles().data?.find((role) => role.id === id);
  const held = role && edited(role, edits).find((held) => held.name === name);
  const [when, setWhen] = useState(held?.when ?? '');
  const all = new Map(edits);
  if (name) all.set(name, { name, when: when.trim() || null });
  const input = role && { id, permissions: edited(role, all) };
  const listed = (verb: string, added: boolean) => {
    const names = [...(edits ?? [])].filter(([, held]) => Boolean(held) === added);
    return names.length > 0 && `${verb} ${names.map(([name]) => name).join(', ')}. `;
  };
  return (
    <ChangeDialog
      title={`${name ?? 'The permissions'} ${name ? 'in' : 'of'} ${role?.name ?? 'a deleted role'}`}
      verb="Save"
      done="Role saved."
      wide
      change={input ? { updateRole: input } : null}
      submit={async () => input && mutate(Update, input).then(onSaved)}
    >
      {name && (
        <CodeField
          name="when"
          label="Condition"
          optional
          rows={3}
          placeholder="resource.properties.author != subject.key"
          description="In CEL, over subject, resource, action and context. Without one, the role always holds the permission."
          value={when}
          onChange={(event) => setWhen(event.currentTarget.value)}
          data-autofocus
        />
      )}
      {Boolean(edits?.size) && (
        <Text>
          {listed('Adds', true)}
          {listed('Removes', false)}
        </Text>
      )}
    </ChangeDialog>
  );
}
