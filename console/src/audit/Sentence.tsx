import type { FragmentOf } from 'gql.tada';
import { Fragment, type ReactNode } from 'react';
import { graphql } from '../api/graphql';
import { formatTime, titleCase } from '../format';
import { phraseOf } from './phrases';

export const EventFields = graphql(`
  fragment EventFields on AuditEvent {
    id at action equivalent allowed reason actorId actorName targetId targetName before after
    workspaceId workspace { name }
    requestId
  }
`);

export type AuditEvent = FragmentOf<typeof EventFields> & {
  address?: string | null;
  credentialId?: string | null;
};

interface State {
  role?: string;
  globalRole?: string;
  expiresAt?: string | null;
  members?: { name: string }[];
}

const LISTED_MEMBERS = 3;

/** Isolated, so that a name in a right-to-left script cannot reorder the sentence. */
const named = (name: string) => (
  <b>
    <bdi>{name}</bdi>
  </b>
);

function detailsOf(event: AuditEvent): Record<string, ReactNode> {
  const [before, after] = [event.before, event.after] as (State | null)[];
  const role = after?.role ?? after?.globalRole;
  const members = [...(before?.members ?? []), ...(after?.members ?? [])];
  const listed = members.slice(0, LISTED_MEMBERS).map(({ name }) => name);
  const more = members.length - listed.length;
  const { targetName, workspace } = event;
  return {
    '{target}': targetName ? named(targetName) : '(not recorded)',
    '{as}': targetName && !event.actorName && <> as {named(targetName)}</>,
    '{in}': workspace ? (
      <> in {named(workspace.name)}</>
    ) : (
      event.workspaceId && ' in a workspace that is gone'
    ),
    '{role}': role ? named(titleCase(role)) : '(not recorded)',
    '{until}': after?.expiresAt && ` until ${formatTime(after.expiresAt)}`,
    '{members}': listed.length
      ? named(listed.join(', ') + (more ? ` and ${more} more` : ''))
      : 'members',
  };
}

/** Only the phrase is searched for braces, never a name. */
export function Sentence({ event }: { event: AuditEvent }) {
  const details = detailsOf(event);
  // A denial that came before the look-up has no target: "the team X" becomes "a team".
  const phrase = phraseOf(event.equivalent ?? event.action, event.allowed);
  const parts = (event.targetName ? phrase : withoutTarget(phrase)).split(/(\{\w+\})/);
  const stranger = event.requestId ? 'Someone' : 'The operator';
  return (
    <span>
      {event.actorName ? named(event.actorName) : stranger}{' '}
      {parts.map((part, place) => (
        <Fragment key={place}>{part.startsWith('{') ? details[part] : part}</Fragment>
      ))}
    </span>
  );
}

const withoutTarget = (phrase: string) =>
  phrase
    .replace(/the ((?:API |service |library |Docker )?\w+) \{target\}/, (_, noun: string) =>
      /^[aeiou]/i.test(noun) && noun !== 'user' ? `an ${noun}` : `a ${noun}`,
    )
    .replace('run of {target}', 'run')
    .replace(/(invite|add|give|activate) \{target\}/, '$1 someone');
