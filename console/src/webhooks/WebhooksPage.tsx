import { Plus, Webhook } from 'lucide-react';
import { graphql } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { ActionButton } from '../ui/actions';
import { Identity, Mark } from '../ui/Identity';
import { Page } from '../ui/Page';
import { PagedTable } from '../ui/PagedTable';
import { Time } from '../ui/Time';
import { NewWebhook, typesOf, webhookActions, WebhookFields } from './webhookActions';

const List = graphql(
  `query Webhooks($after: String) {
    webhooks(after: $after) {
      totalCount pageInfo { hasNextPage endCursor } nodes { ...WebhookFields }
    }
  }`,
  [WebhookFields],
);

export const WebhooksPage = () => (
  <Page
    title="Webhooks"
    about="Each change to people, teams and access is posted to these addresses, signed and in order."
    actions={<ActionButton primary label="New webhook" icon={Plus} dialog={<NewWebhook />} />}
  >
    <PagedTable
      list={usePaged(List, {}, (data) => data.webhooks)}
      empty={{
        icon: Webhook,
        title: 'No webhooks',
        text: 'Make one for each application that must hear of changes.',
      }}
      columns={[
        {
          title: 'URL',
          cell: (webhook) => (
            <Identity
              name={webhook.url}
              detail={typesOf(webhook)}
              mark={<Mark icon={Webhook} />}
              to={`/webhooks/${webhook.id}`}
            />
          ),
        },
        { title: 'Created', minor: true, cell: (webhook) => <Time at={webhook.createdAt} /> },
      ]}
      nameOf={(webhook) => webhook.url}
      actions={webhookActions}
    />
  </Page>
);
