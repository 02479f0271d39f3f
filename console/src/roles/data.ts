import type { ResultOf } from 'gql.tada';
import { graphql, type Held } from '../api/graphql';
import { useAll, usePaged } from '../api/hooks';
import { titleCase } from '../format';

const Roles = graphql(`
  query Roles($after: String) {
    roles(first: 50, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes {
        id name kind description includes
        permissions { name when } effectivePermissions { name when }
      }
    }
  }
`);
const RoleNames = graphql(`
  query RoleNames($after: String) {
    roles(first: 500, after: $after) {
      pageInfo { hasNextPage endCursor } nodes { id name kind description }
    }
  }
`);
const Permissions = graphql(`
  query Permissions($search: String, $after: String) {
    permissions(search: $search, first: 100, after: $after) {
      totalCount pageInfo { hasNextPage endCursor }
      nodes { id name description builtIn lowestRole forCustomRoles }
    }
  }
`);
const PermissionNames = graphql(`
  query PermissionNames($after: String) {
    permissions(first: 500, after: $after) { pageInfo { hasNextPage endCursor } nodes { name builtIn } }
  }
`);

export type Role = NonNullable<ResultOf<typeof Roles>['roles']>['nodes'][number];
export type Definition = NonNullable<ResultOf<typeof Permissions>['permissions']>['nodes'][number];

export const useRoles = () => useAll(Roles, {}, (data) => data.roles);

export const useCustomRoles = () =>
  useAll(RoleNames, {}, (data) => data.roles).data?.filter(({ kind }) => kind === 'CUSTOM') ?? [];

export const usePermissions = (search: string | null) =>
  usePaged(Permissions, { search }, (data) => data.permissions);

export const usePermissionNames = () =>
  useAll(PermissionNames, {}, (data) => data.permissions).data ?? [];

export const labelOf = ({ kind, name }: Role) => (kind === 'CUSTOM' ? name : titleCase(name));

/** Unsaved changes to a role's own permissions, by name. Null takes one away. */
export type Edits = ReadonlyMap<string, Held | null>;

/** Edits lie on top of the role as it is, so that they undo nothing that others saved meanwhile. */
export function edited(role: Role, edits: Edits = new Map()) {
  const kept = role.permissions.filter(({ name }) => !edits.has(name));
  return [...kept, ...edits.values()].filter((held) => held !== null);
}
