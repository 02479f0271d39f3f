import { SegmentedControl } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { mutate } from '../api/client';
import { useViewer } from '../shell/viewer';
import { TextField } from '../ui/fields';
import { Picker } from '../ui/pickers';
import { ChangeDialog } from './ChangeDialog';
import { AddGrant, type Place, type Principal } from './grants';
import { hasRole, isWorkspace, type Terms, TermsFields } from './TermsFields';

interface Props {
  title: string;
  place: Place | null;
  principal: Principal | null;
  /** The fields that choose the holder or the workspace. */
  children?: ReactNode;
}

/** Adds a grant beside whatever its holder has. */
export function GrantDialog({ title, place, principal, children }: Props) {
  const builtIn = !place || isWorkspace(place);
  const [terms, setTerms] = useState<Terms>({
    role: builtIn ? 'READ' : null,
    customRole: null,
    expiresAt: null,
  });
  const grant = place && principal && hasRole(terms) ? { ...place, principal, ...terms } : null;
  return (
    <ChangeDialog
      title={title}
      verb="Grant access"
      done="Access granted."
      change={grant && { addGrant: grant }}
      submit={async () => grant && mutate(AddGrant, grant)}
    >
      {children}
      <TermsFields builtIn={builtIn} value={terms} onChange={setTerms} />
    </ChangeDialog>
  );
}

const HOLDERS = [
  { value: 'user', label: 'A person' },
  { value: 'team', label: 'A team' },
] as const;

/** An Owner who may not see the directory names people and teams exactly. */
export function GrantOn({ place, title = 'Grant access' }: { place: Place; title?: string }) {
  const directory = useViewer().can('VIEW_USERS_AND_TEAMS');
  const [kind, setKind] = useState<'user' | 'team'>('user');
  const [who, setWho] = useState<string | null>(null);
  const ways = directory
    ? { user: { user: who ?? '' }, team: { team: who ?? '' } }
    : { user: { email: who ?? '' }, team: { teamName: who ?? '' } };
  return (
    <GrantDialog title={title} place={place} principal={who ? ways[kind] : null}>
      <SegmentedControl
        aria-label="Who gets access"
        data={[...HOLDERS]}
        value={kind}
        onChange={(kind) => {
          setKind(kind);
          setWho(null);
        }}
      />
      {directory ? (
        <Picker
          key={kind}
          kind={kind}
          label={kind === 'user' ? 'Person or service account' : 'Team'}
          value={who}
          onChange={setWho}
        />
      ) : (
        <TextField
          name="principal"
          label={kind === 'user' ? 'Their whole email' : 'The team’s whole name'}
          value={who ?? ''}
          onChange={(event) => setWho(event.currentTarget.value)}
          data-autofocus
        />
      )}
    </GrantDialog>
  );
}

export function GrantTo({ name, principal }: { name: string; principal: Principal }) {
  const [workspace, setWorkspace] = useState<string | null>(null);
  return (
    <GrantDialog
      title={`Grant access to ${name}`}
      place={workspace ? { workspace } : null}
      principal={principal}
    >
      <Picker kind="workspace" label="Workspace" value={workspace} onChange={setWorkspace} />
    </GrantDialog>
  );
}
