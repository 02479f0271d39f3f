import type { FragmentOf } from 'gql.tada';
import { Braces, Send } from 'lucide-react';
import { mutate } from '../api/client';
import { type DeliveryStatus, graphql } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { countOf, formatDistance, formatJson, titleCase } from '../format';
import { announce } from '../ui/actions';
import { Copyable } from '../ui/Code';
import { InfoDialog } from '../ui/dialog';
import { ChoiceFilter, useFilters } from '../ui/filters';
import { Identity } from '../ui/Identity';
import { Section } from '../ui/Page';
import { type Column, PagedTable } from '../ui/PagedTable';
import { Notice, Tag, type Tone } from '../ui/Tag';
import { Time } from '../ui/Time';

const DeliveryFields = graphql(`
  fragment DeliveryFields on Delivery {
    status attempts attemptedAt responseStatus error event { id type at data }
  }
`);
const List = graphql(
  `query Deliveries($webhook: ID!, $status: DeliveryStatus, $after: String) {
    node(id: $webhook) {
      __typename
      ... on Webhook {
        deliveries(status: $status, after: $after) {
          totalCount pageInfo { hasNextPage endCursor } nodes { ...DeliveryFields }
        }
      }
    }
  }`,
  [DeliveryFields],
);
const Redeliver = graphql(`
  mutation Redeliver($input: RedeliverEventInput!) {
    redeliverEvent(input: $input) { webhook { id } }
  }
`);

type Delivery = FragmentOf<typeof DeliveryFields>;

/** An attempt makes no event, so the log is polled. */
const POLL_MS = 3000;
const TONES: Record<DeliveryStatus, Tone> = { PENDING: 'amber', DELIVERED: 'green', FAILED: 'red' };
const STATUSES = Object.keys(TONES).map((value) => ({ value, label: titleCase(value) }));

const answerOf = ({ responseStatus, error }: Delivery) =>
  responseStatus ? `HTTP ${responseStatus}` : error;

const COLUMNS: Column<Delivery>[] = [
  {
    title: 'Event',
    cell: ({ event }) => <Identity name={event.type} detail={formatDistance(event.at)} />,
  },
  { title: 'Status', cell: ({ status }) => <Tag tone={TONES[status]}>{titleCase(status)}</Tag> },
  { title: 'Last answer', minor: true, cell: (delivery) => answerOf(delivery) ?? '—' },
  { title: 'Attempts', minor: true, cell: ({ attempts }) => attempts },
  {
    title: 'Last sent',
    minor: true,
    cell: ({ attemptedAt }) => <Time at={attemptedAt} otherwise="Not yet" />,
  },
];

function Details({ delivery }: { delivery: Delivery }) {
  const { event, attempts } = delivery;
  const answer = answerOf(delivery);
  return (
    <InfoDialog title={event.type} wide>
      {answer && (
        <Notice>
          {countOf(attempts, 'attempt')}. Last answer: {answer}
        </Notice>
      )}
      <Copyable label="Event ID" value={event.id} />
      <Copyable label="Data" value={formatJson(event.data)} />
    </InfoDialog>
  );
}

export function Deliveries({ webhook }: { webhook: string }) {
  const status = useFilters().get<DeliveryStatus>('status');
  const list = usePaged(
    List,
    { webhook, status },
    ({ node }) => {
      const page = node?.__typename === 'Webhook' ? node.deliveries : null;
      // With an ID, a row keeps its open menu when newer ones arrive above it.
      return page && { ...page, nodes: page.nodes.map((one) => ({ ...one, id: one.event.id })) };
    },
    { refetchInterval: POLL_MS },
  );
  async function sendAgain(event: string) {
    await mutate(Redeliver, { webhook, event });
    announce('The event will be sent again.');
  }
  return (
    <Section
      title="Deliveries"
      about="What waits to be sent, and the last 30 days."
      actions={<ChoiceFilter name="status" label="Status" any="Any status" choices={STATUSES} />}
    >
      <PagedTable
        list={list}
        empty={{ icon: Send, title: 'No deliveries', text: 'The next event will show here.' }}
        columns={COLUMNS}
        nameOf={({ event }) => event.type}
        actions={(delivery) => [
          { label: 'Show the data', icon: Braces, dialog: <Details delivery={delivery} /> },
          { label: 'Send again', icon: Send, run: () => sendAgain(delivery.id) },
        ]}
      />
    </Section>
  );
}
