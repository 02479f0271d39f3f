import { initGraphQLTada } from 'gql.tada';
import type { introspection } from '../../graphql-env';

/** Types each document from `schema.graphql`. `npm run types` writes the file that it reads. */
export const graphql = initGraphQLTada<{
  introspection: introspection;
  disableMasking: true;
  scalars: { DateTime: string; ID: string; JSON: unknown };
}>();

export type ChangeInput = ReturnType<typeof graphql.scalar<'ChangeInput'>>;
export type DeliveryStatus = ReturnType<typeof graphql.scalar<'DeliveryStatus'>>;
export type Duty = ReturnType<typeof graphql.scalar<'Duty'>>;
export type FindingKind = ReturnType<typeof graphql.scalar<'FindingKind'>>;
export type GlobalRole = ReturnType<typeof graphql.scalar<'GlobalRole'>>;
export type Permission = ReturnType<typeof graphql.scalar<'Permission'>>;
export type RunStatus = ReturnType<typeof graphql.scalar<'RunStatus'>>;
export type WorkspaceRole = ReturnType<typeof graphql.scalar<'WorkspaceRole'>>;

export interface Named {
  id: string;
  name: string;
}

/** A permission as a role holds it. */
export interface Held {
  name: string;
  when: string | null;
}

export interface ResourceName {
  type: string;
  resourceId: string;
}
