import { Button, Text } from '@mantine/core';
import {
  CalendarClock,
  Copy,
  KeyRound,
  type LucideIcon,
  ShieldAlert,
  ShieldCheck,
  UserX,
} from 'lucide-react';
import { Link } from 'react-router';
import { type FindingKind, graphql } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { formatNumber, formatTime, sentenceCase } from '../format';
import { useViewer } from '../shell/viewer';
import { Mark } from '../ui/Identity';
import { Section } from '../ui/Page';
import { PagedList } from '../ui/PagedTable';
import { Tag, type Tone } from '../ui/Tag';
import classes from '../ui/ui.module.css';

const List = graphql(`
  query Findings($workspace: ID, $after: String) {
    findings(filter: { workspace: $workspace }, first: 8, after: $after) {
      totalCount pageInfo { hasNextPage endCursor }
      nodes { kind message targetId workspaceId principalId }
    }
  }
`);

const LOOKS: Record<FindingKind, { icon: LucideIcon; tone: Tone }> = {
  OWNERLESS_WORKSPACE: { icon: ShieldAlert, tone: 'red' },
  EXPIRING_GRANT: { icon: CalendarClock, tone: 'amber' },
  REDUNDANT_GRANT: { icon: Copy, tone: 'blue' },
  UNUSED_USER: { icon: UserX, tone: 'gray' },
  UNUSED_TOKEN: { icon: KeyRound, tone: 'gray' },
};

function placeToMend(finding: {
  kind: FindingKind;
  workspaceId: string | null;
  principalId: string | null;
}) {
  if (finding.workspaceId) return `/workspaces/${finding.workspaceId}/grants`;
  if (finding.kind.endsWith('_GRANT')) return '/roles/grants';
  return `/people/${finding.principalId}${finding.kind === 'UNUSED_TOKEN' ? '/tokens' : ''}`;
}

const inLocalTime = (message: string) =>
  message.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z(?=\.$)/, formatTime);

/** In a workspace they stand below the grants that they are about, and only if there are any. */
export function Findings({ workspace }: { workspace?: string }) {
  const list = usePaged(List, { workspace }, (data) => data.findings);
  // An auditor reads the findings, and may not enter where they are mended.
  const mends = useViewer().can('MANAGE_USERS');
  if (workspace && list.total === 0) return null;
  return (
    <Section
      title="Findings"
      tags={list.total > 0 && <Tag tone="amber">{formatNumber(list.total)}</Tag>}
    >
      <PagedList
        list={list}
        empty={{
          icon: ShieldCheck,
          title: 'Nothing needs your attention',
          text: 'Access that is ownerless, ending, needless or unused shows up here.',
        }}
      >
        <ul className={classes.rows}>
          {list.nodes.map((finding) => (
            <li key={finding.kind + finding.targetId} className={classes.row}>
              <Mark {...LOOKS[finding.kind]} />
              <div className={classes.rowText}>
                <div>
                  <Text fw={500}>{sentenceCase(finding.kind)}</Text>
                  <Text c="dimmed">{inLocalTime(finding.message)}</Text>
                </div>
              </div>
              {!workspace && mends && (
                <Button
                  component={Link}
                  to={placeToMend(finding)}
                  variant="default"
                  size="xs"
                  flex="none"
                >
                  Review
                </Button>
              )}
            </li>
          ))}
        </ul>
      </PagedList>
    </Section>
  );
}
