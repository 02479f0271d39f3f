import { MultiSelect, Text } from '@mantine/core';
import type { FragmentOf } from 'gql.tada';
import { KeyRound, Pencil } from 'lucide-react';
import { mutate } from '../api/client';
import { graphql } from '../api/graphql';
import { useApi } from '../api/hooks';
import type { Action } from '../ui/actions';
import { Copyable } from '../ui/Code';
import { InfoDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';
import type { Values } from '../ui/Form';
import { FormDialog } from '../ui/FormDialog';
import { deleteAction } from '../ui/items';
import { Notice } from '../ui/Tag';

export const WebhookFields = graphql(
  `fragment WebhookFields on Webhook { id url types createdAt }`,
);
const EventTypes = graphql(`query EventTypes { eventTypes }`);
const Create = graphql(`
  mutation CreateWebhook($input: CreateWebhookInput!) { createWebhook(input: $input) { secret } }
`);
const Update = graphql(`
  mutation UpdateWebhook($input: UpdateWebhookInput!) {
    updateWebhook(input: $input) { webhook { id } }
  }
`);
const Rotate = graphql(`
  mutation RotateWebhookSecret($input: IdInput!) { rotateWebhookSecret(input: $input) { secret } }
`);
const Delete = graphql(`
  mutation DeleteWebhook($input: IdInput!) { deleteWebhook(input: $input) { deletedId } }
`);

type Webhook = FragmentOf<typeof WebhookFields>;

export const typesOf = ({ types }: Webhook) => types?.join(', ') ?? 'All events';

function read(values: Values) {
  const types = values.words('types');
  return { url: values.text('url'), types: types.length > 0 ? types : null };
}

function Fields({ old }: { old?: Webhook }) {
  const { data } = useApi(EventTypes, {}, { staleTime: 'static' });
  return (
    <>
      <TextField
        name="url"
        label="URL"
        description="A public https address, or one at an origin that the operator trusts."
        placeholder="https://app.example.com/hooks"
        inputMode="url"
        autoCapitalize="off"
        defaultValue={old?.url}
        data-autofocus
      />
      <MultiSelect
        name="types"
        label="Only these events (optional)"
        description="With none chosen, it gets all of them."
        placeholder="Search"
        searchable
        data={data?.eventTypes ?? []}
        defaultValue={old?.types ?? []}
      />
    </>
  );
}

const Secret = ({ secret }: { secret: string }) => (
  <InfoDialog title="The webhook’s secret" wide>
    <Notice tone="amber">Copy it now. It is not shown again.</Notice>
    <Copyable label="Secret" value={secret} />
    <Text c="dimmed">Give it to the receiver’s Standard Webhooks verifier.</Text>
  </InfoDialog>
);

export const NewWebhook = () => (
  <FormDialog
    title="New webhook"
    verb="Create"
    submit={async (values) => <Secret {...await mutate(Create, read(values))} />}
  >
    <Fields />
  </FormDialog>
);

function EditWebhook({ old }: { old: Webhook }) {
  function save(values: Values) {
    const { url, types } = read(values);
    // The server looks up a URL that it is given, which fails while the receiver's name is gone.
    return mutate(Update, { id: old.id, url: url === old.url ? undefined : url, types });
  }
  return (
    <FormDialog title="Edit webhook" verb="Save" done="Webhook saved." submit={save}>
      <Fields old={old} />
    </FormDialog>
  );
}

const RotateSecret = ({ id }: { id: string }) => (
  <FormDialog
    title="Rotate the secret?"
    verb="Rotate"
    submit={async () => <Secret {...await mutate(Rotate, { id })} />}
  >
    <Text>
      For 24 hours, requests are signed with both the new secret and the old one. Give the receiver
      the new one in that time.
    </Text>
  </FormDialog>
);

export const webhookActions = (webhook: Webhook, afterDelete?: () => unknown): Action[] => [
  { label: 'Edit', icon: Pencil, dialog: <EditWebhook old={webhook} /> },
  { label: 'Rotate the secret', icon: KeyRound, dialog: <RotateSecret id={webhook.id} /> },
  deleteAction({ noun: 'webhook' }, { id: webhook.id, name: webhook.url }, Delete, {
    consequence: 'So will its log, and the events that wait to be sent.',
    after: afterDelete,
  }),
];
