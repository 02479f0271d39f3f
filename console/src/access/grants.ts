/** What grants on the vault, on a workspace and on a resource have in common. */

import type { FragmentOf } from 'gql.tada';
import { graphql } from '../api/graphql';
import { resourceName } from '../format';

export const GrantFields = graphql(`
  fragment GrantFields on Grant {
    id role customRole conditional expiresAt
    grantedBy { name }
    workspace { id name }
    resource { type resourceId }
    principal { __typename ... on User { id name email } ... on Team { id name } }
  }
`);
export const AddGrant = graphql(`
  mutation AddGrant($input: AddGrantInput!) { addGrant(input: $input) { grantId } }
`);

type InWorkspace = FragmentOf<typeof GrantFields>;
type Optional = 'workspace' | 'resource' | 'role';

/** A grant on the vault has no workspace, and always a custom role. */
export type Grant = Omit<InWorkspace, Optional> & Partial<Pick<InWorkspace, Optional>>;

export type Principal = ReturnType<typeof graphql.scalar<'PrincipalInput'>>;

/** With neither, it is the vault. */
export interface Place {
  workspace?: string;
  resource?: { type: string; id: string };
}

export const holderOf = ({ principal: { __typename, id } }: Grant): Principal =>
  __typename === 'User' ? { user: id } : { team: id };

export const placeOfGrant = ({ workspace, resource }: Grant): Place => ({
  workspace: workspace?.id,
  resource: resource ? { type: resource.type, id: resource.resourceId } : undefined,
});

export function placeInWords({ workspace, resource }: Grant) {
  if (resource) return `on ${resourceName(resource)}`;
  return workspace ? `in ${workspace.name}` : 'on the vault';
}
