import { Text } from '@mantine/core';
import type { ResultOf } from 'gql.tada';
import { Pencil, Trash2 } from 'lucide-react';
import { ChangeDialog } from '../access/ChangeDialog';
import { mutate, request } from '../api/client';
import { graphql, type ResourceName } from '../api/graphql';
import { badInput } from '../api/http';
import { formatJson, resourceName } from '../format';
import type { Action } from '../ui/actions';
import { ObjectField, TextField } from '../ui/fields';
import type { Values } from '../ui/Form';
import { FormDialog } from '../ui/FormDialog';

export const ResourceQuery = graphql(`
  query Resource($type: String!, $id: String!) {
    resource(type: $type, id: $id) { type resourceId workspaceId properties }
  }
`);
const RegisterResources = graphql(`
  mutation RegisterResources($input: RegisterResourcesInput!) {
    registerResources(input: $input) { changeCount }
  }
`);
const Unregister = graphql(`
  mutation UnregisterResources($input: UnregisterResourcesInput!) {
    unregisterResources(input: $input) { changeCount }
  }
`);

type Resource = NonNullable<ResultOf<typeof ResourceQuery>['resource']>;

const keyOf = ({ type, resourceId: id }: ResourceName) => ({ type, id });

/** In the query, since an ID may be any text, such as `..`. */
export const addressOf = (resource: ResourceName) =>
  new URLSearchParams(keyOf(resource)).toString();

export function Register({ workspace }: { workspace: string }) {
  async function register(values: Values) {
    const key = { type: values.text('type'), id: values.text('id') };
    const properties = values.json('properties');
    // The mutation would take it from its workspace and replace its properties, without a word.
    const { resource } = await request(ResourceQuery, key);
    if (resource) {
      const where = resource.workspaceId === workspace ? 'here' : 'in another workspace';
      throw badInput('id', `${resourceName(resource)} is registered ${where} already.`);
    }
    await mutate(RegisterResources, { resources: [{ ...key, workspace, properties }] });
  }
  return (
    <FormDialog
      title="Register a resource"
      verb="Register"
      done="Resource registered."
      submit={register}
    >
      <TextField name="type" label="Type" placeholder="invoice" data-autofocus />
      <TextField name="id" label="ID" description="As your application knows it." />
      <ObjectField name="properties" label="Properties" />
    </FormDialog>
  );
}

export function resourceActions(
  resource: Resource,
  denied?: string,
  afterRemoval?: () => unknown,
): Action[] {
  const [key, name] = [keyOf(resource), resourceName(resource)];
  const edit = (
    <FormDialog
      title={`The properties of ${name}`}
      verb="Save"
      done="Properties saved."
      submit={(values) =>
        mutate(RegisterResources, {
          resources: [
            { ...key, workspace: resource.workspaceId, properties: values.json('properties') },
          ],
        })
      }
    >
      <ObjectField
        name="properties"
        label="Properties"
        rows={8}
        defaultValue={resource.properties ? formatJson(resource.properties) : ''}
        data-autofocus
      />
    </FormDialog>
  );
  const input = { resources: [key] };
  const unregister = (
    <ChangeDialog
      title="Unregister this resource?"
      verb="Unregister"
      done="Resource unregistered."
      danger
      change={{ unregisterResources: input }}
      submit={() => mutate(Unregister, input).then(afterRemoval)}
    >
      <Text>
        The properties of <b>{name}</b> and the grants on it will be deleted for good.
      </Text>
    </ChangeDialog>
  );
  return [
    { label: 'Edit properties', icon: Pencil, denied, dialog: edit },
    { label: 'Unregister', icon: Trash2, danger: true, denied, dialog: unregister },
  ];
}
