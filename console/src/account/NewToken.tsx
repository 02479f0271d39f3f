import { MultiSelect, NativeSelect } from '@mantine/core';
import { mutate } from '../api/client';
import { useEnum } from '../api/enums';
import { graphql, type Permission } from '../api/graphql';
import { serverUrl } from '../api/http';
import { sentenceCase } from '../format';
import { usePermissionNames } from '../roles/data';
import { Copyable } from '../ui/Code';
import { InfoDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import type { Values } from '../ui/Form';
import { FormDialog } from '../ui/FormDialog';
import { MultiPicker } from '../ui/pickers';
import { Notice } from '../ui/Tag';

const CreatePersonal = graphql(`
  mutation CreateToken($input: CreateApiTokenInput!) { createApiToken(input: $input) { secret } }
`);
const CreateForService = graphql(`
  mutation CreateServiceToken($input: CreateServiceTokenInput!) {
    createServiceToken(input: $input) { secret }
  }
`);

const DAY_MS = 86_400_000;
const LIFETIMES = [
  ...[7, 30, 90, 365].map((days) => ({ value: String(days), label: `In ${days} days` })),
  { value: '', label: 'Never' },
];

function read(values: Values) {
  const orNoLimit = <T,>(list: T[]) => (list.length > 0 ? list : null);
  const permissions = orNoLimit(values.words<Permission>('permissions'));
  const definedPermissions = orNoLimit(values.words('definedPermissions'));
  const workspaces = orNoLimit(values.words('workspaces'));
  const scope = { permissions, definedPermissions, workspaces };
  const days = Number(values.text('days'));
  return {
    name: values.text('name'),
    expiresAt: days ? new Date(Date.now() + days * DAY_MS).toISOString() : null,
    scope: Object.values(scope).some(Boolean) ? scope : null,
  };
}

export function NewToken({ serviceAccount: user }: { serviceAccount?: string }) {
  const permissions = useEnum('Permission');
  const defined = usePermissionNames().filter(({ builtIn }) => !builtIn);
  async function create(values: Values) {
    const input = read(values);
    const { secret } = await (user
      ? mutate(CreateForService, { ...input, user })
      : mutate(CreatePersonal, input));
    return <Secret secret={secret} />;
  }
  return (
    <FormDialog title="New API token" verb="Create" submit={create}>
      <TextField name="name" label="Name" placeholder="What it is for" data-autofocus />
      <NativeSelect name="days" label="Expires" data={LIFETIMES} defaultValue="90" />
      <MultiPicker kind="workspace" name="workspaces" label="Only in these workspaces (optional)" />
      <MultiSelect
        name="permissions"
        label="Only these permissions (optional)"
        description={user && 'A limited token carries none of the account’s duties.'}
        placeholder="Search"
        searchable
        data={permissions.map(({ name }) => ({ value: name, label: sentenceCase(name) }))}
      />
      {defined.length > 0 && (
        <MultiSelect
          name="definedPermissions"
          label="Only these defined permissions (optional)"
          description="With a choice in either list, the token has only the permissions chosen."
          placeholder="Search"
          searchable
          limit={100}
          data={defined.map(({ name }) => name)}
        />
      )}
    </FormDialog>
  );
}

function Secret({ secret }: { secret: string }) {
  const curl = [
    `curl '${serverUrl('graphql')}'`,
    `-H 'Authorization: Bearer ${secret}'`,
    `-H 'Content-Type: application/json'`,
    `-d '{"query": "{ viewer { name } }"}'`,
  ];
  return (
    <InfoDialog title="Your new token" wide>
      <Notice tone="amber">Copy it now. It is not shown again.</Notice>
      <Copyable label="Token" value={secret} />
      <Copyable label="Try it" value={curl.join(' \\\n  ')} />
    </InfoDialog>
  );
}
