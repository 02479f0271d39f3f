import { graphql } from './graphql';
import { useApi } from './hooks';

const EnumValues = graphql(`
  query EnumValues($name: String!) { __type(name: $name) { enumValues { name description } } }
`);

/** The values of an enum as the schema describes them, so that the console keeps no copy. */
export function useEnum(
  name: 'Duty' | 'GlobalRole' | 'Permission' | 'RunStatus' | 'WorkspaceRole',
) {
  const { data } = useApi(EnumValues, { name }, { staleTime: 'static', gcTime: Infinity });
  // The generated types leave introspection out.
  const type = data?.__type as { enumValues: { name: string; description: string }[] } | undefined;
  // CUSTOM stands for any of a vault's own roles, and cannot be chosen.
  return type?.enumValues.filter((value) => value.name !== 'CUSTOM') ?? [];
}
