import { useNavigate, useParams } from 'react-router';
import { graphql } from '../api/graphql';
import { useApi } from '../api/hooks';
import { ActionMenu } from '../ui/actions';
import { Page } from '../ui/Page';
import { Loaded, NotFound } from '../ui/states';
import { Deliveries } from './Deliveries';
import { typesOf, webhookActions, WebhookFields } from './webhookActions';

const One = graphql(`query Webhook($id: ID!) { node(id: $id) { __typename ...WebhookFields } }`, [
  WebhookFields,
]);

export function WebhookPage() {
  const { id = '' } = useParams();
  const navigate = useNavigate();
  return (
    <Loaded query={useApi(One, { id })}>
      {({ node: webhook }) => {
        if (webhook?.__typename !== 'Webhook') return <NotFound noun="webhook" />;
        const actions = webhookActions(webhook, () => navigate('/webhooks'));
        return (
          <Page
            title={webhook.url}
            about={typesOf(webhook)}
            parent={{ label: 'Webhooks', to: '/webhooks' }}
            actions={<ActionMenu large label="More actions" actions={actions} />}
          >
            <Deliveries webhook={id} />
          </Page>
        );
      }}
    </Loaded>
  );
}
