/** Changing and revoking one grant, so that its holder keeps the others. */

import { Text } from '@mantine/core';
import { useState } from 'react';
import { mutate } from '../api/client';
import { graphql } from '../api/graphql';
import { useAll } from '../api/hooks';
import { formatTime, roleName } from '../format';
import { Notice } from '../ui/Tag';
import { ChangeDialog } from './ChangeDialog';
import { AddGrant, type Grant, GrantFields, holderOf, placeInWords, placeOfGrant } from './grants';
import { isWorkspace, type Terms, TermsFields } from './TermsFields';

const AllGrants = graphql(
  `query AllGrants($id: ID!, $after: String) {
    workspace(id: $id) {
      grants(first: 500, after: $after) { pageInfo { hasNextPage endCursor } nodes { ...GrantFields } }
    }
  }`,
  [GrantFields],
);
const SetGrant = graphql(`
  mutation SetGrant($input: SetGrantInput!) { setGrant(input: $input) { grant { id } } }
`);
const RemoveGrant = graphql(`
  mutation RemoveGrant($input: IdInput!) { removeGrant(input: $input) { deletedId } }
`);

/** The grants of one user or team on the workspace itself. */
export function useGrantsOf(principal: string, workspace?: string) {
  const query = useAll(AllGrants, { id: workspace ?? '' }, (data) => data.workspace?.grants, {
    enabled: Boolean(workspace),
    gcTime: 0,
  });
  const theirs = (all?: Grant[]) => all?.filter((grant) => grant.principal.id === principal);
  return {
    data: theirs(query.data),
    error: query.error,
    reread: async () => theirs((await query.refetch({ throwOnError: true })).data),
  };
}

/**
 * `setGrant` replaces all of a holder's grants on a workspace, so it serves only for their only
 * one. Otherwise the new grant is added and then the old one is revoked, each with its preview.
 */
export function ChangeGrant({ grant }: { grant: Grant }) {
  const [place, principal] = [placeOfGrant(grant), holderOf(grant)];
  const workspace = isWorkspace(place) ? place.workspace : undefined;
  const held = useGrantsOf(grant.principal.id, workspace);
  const { customRole, expiresAt } = grant;
  const old: Terms = { role: customRole ? null : (grant.role ?? null), customRole, expiresAt };
  const [terms, setTerms] = useState(old);
  const ready = JSON.stringify(terms) !== JSON.stringify(old) && Boolean(!workspace || held.data);

  const isOnly = (all?: Grant[]) => all?.length === 1 && all[0]?.id === grant.id;
  const setGrant = workspace &&
    terms.role &&
    isOnly(held.data) && { workspace, principal, role: terms.role, expiresAt: terms.expiresAt };
  const addGrant = { ...place, principal, ...terms };

  async function save() {
    if (!setGrant) {
      const { grantId } = await mutate(AddGrant, addGrant);
      // Adding what is there already adds nothing, and then nothing must go.
      return grantId !== grant.id && <RevokeGrant grant={grant} title="Revoke the old grant?" />;
    }
    if (!isOnly(await held.reread())) {
      throw new Error('Their grants here have just changed. Look at the effect again.');
    }
    return mutate(SetGrant, setGrant);
  }

  const twoSteps = ready && !setGrant;
  return (
    <ChangeDialog
      title={`${grant.principal.name} ${placeInWords(grant)}`}
      verb={twoSteps ? 'Add and continue' : 'Save'}
      done={twoSteps ? 'Access granted.' : 'Grant changed.'}
      change={ready ? (setGrant ? { setGrant } : { addGrant }) : null}
      submit={save}
    >
      <TermsFields builtIn={Boolean(workspace)} value={terms} onChange={setTerms} />
      {held.error && <Notice tone="red">{held.error.message}</Notice>}
      {twoSteps && (
        <Notice>
          This adds the new grant, and the next step revokes the old one. Any other grants stay.
        </Notice>
      )}
    </ChangeDialog>
  );
}

export const RevokeGrant = ({ grant, title }: { grant: Grant; title: string }) => (
  <ChangeDialog
    title={title}
    verb="Revoke"
    done="Grant revoked."
    danger
    change={{ removeGrant: { id: grant.id } }}
    submit={() => mutate(RemoveGrant, { id: grant.id })}
  >
    <Text>
      The <b>{roleName(grant)}</b> grant of <b>{grant.principal.name}</b> {placeInWords(grant)}
      {grant.expiresAt && `, which would last until ${formatTime(grant.expiresAt)},`} ends at once.
      Any other grants stay.
    </Text>
  </ChangeDialog>
);
