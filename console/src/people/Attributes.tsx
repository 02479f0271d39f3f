import { Text } from '@mantine/core';
import { Pencil } from 'lucide-react';
import { mutate } from '../api/client';
import { graphql, type Named } from '../api/graphql';
import { useApi } from '../api/hooks';
import { formatJson } from '../format';
import { useViewer } from '../shell/viewer';
import { ActionButton } from '../ui/actions';
import { Copyable } from '../ui/Code';
import { ObjectField, TextField } from '../ui/fields';
import { FormDialog } from '../ui/FormDialog';
import { Card } from '../ui/Page';
import { Loaded } from '../ui/states';

const One = graphql(`
  query UserAttributes($id: ID!, $properties: Boolean!) {
    user(id: $id) { key properties @include(if: $properties) }
  }
`);
const Update = graphql(`
  mutation UpdateUser($input: UpdateUserInput!) { updateUser(input: $input) { user { id } } }
`);

/** What an application and its conditions know of a user. */
export function Attributes({ user: { id, name } }: { user: Named }) {
  const { can, lacks } = useViewer();
  const denied = lacks('MANAGE_USERS');
  const readable = !denied || can('VIEW_AUDIT_LOG');
  return (
    <Loaded query={useApi(One, { id, properties: readable })}>
      {({ user }) => {
        const properties = user?.properties ? formatJson(user.properties) : '';
        const dialog = (
          <FormDialog
            title={`The key and properties of ${name}`}
            verb="Save"
            done="Key and properties saved."
            submit={(values) =>
              mutate(Update, {
                id,
                key: values.optional('key'),
                properties: values.json('properties'),
              })
            }
          >
            <TextField
              name="key"
              label="Key"
              optional
              defaultValue={user?.key ?? ''}
              data-autofocus
            />
            <ObjectField name="properties" label="Properties" rows={8} defaultValue={properties} />
          </FormDialog>
        );
        return (
          <Card
            title="Key and properties"
            about="The key is the ID by which your application knows them. Conditions read both."
            actions={<ActionButton label="Edit" icon={Pencil} denied={denied} dialog={dialog} />}
          >
            {user?.key ? (
              <Copyable label="Key" value={user.key} />
            ) : (
              <Text c="dimmed">No key.</Text>
            )}
            {properties ? (
              <Copyable label="Properties" value={properties} />
            ) : (
              <Text c="dimmed">
                {readable ? 'No properties.' : 'You may not see their properties.'}
              </Text>
            )}
          </Card>
        );
      }}
    </Loaded>
  );
}
