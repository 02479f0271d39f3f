import { print } from '@0no-co/graphql.web';
import { keepPreviousData, useInfiniteQuery, useQuery } from '@tanstack/react-query';
import type { TadaDocumentNode } from 'gql.tada';
import { useMemo } from 'react';
import { request } from './client';

interface Options {
  enabled?: boolean;
  refetchInterval?: number | false;
  staleTime?: number | 'static';
  gcTime?: number;
  structuralSharing?: boolean;
  placeholderData?: typeof keepPreviousData;
}

export function useApi<Data, Variables>(
  document: TadaDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  options: Options = {},
) {
  return useQuery<Data>({
    queryKey: [print(document), variables],
    queryFn: ({ signal }) => request(document, variables, signal),

    ...options,
  });
}

interface Connection<Node> {
  nodes: Node[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

/** Reads a connection page by page. The document takes `$after`, and `pick` finds the list. */
export function usePaged<Data, Variables extends { after?: string | null }, Node>(
  document: TadaDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  pick: (data: Data) => Connection<Node> | null | undefined,
  options: Pick<Options, 'refetchInterval' | 'enabled'> = {},
) {
  const query = useInfiniteQuery({
    queryKey: ['paged', print(document), variables],
    queryFn: async ({ pageParam: after, signal }) =>
      pick(await request(document, { ...variables, after }, signal)) ?? null,
    initialPageParam: null as string | null,
    getNextPageParam: (last) => (last?.pageInfo.hasNextPage ? last.pageInfo.endCursor : null),
    placeholderData: keepPreviousData,
    ...options,
  });
  const pages = query.data?.pages;
  const nodes = useMemo(() => pages?.flatMap((page) => page?.nodes ?? []) ?? [], [pages]);
  return { query, nodes, total: pages?.at(-1)?.totalCount ?? 0 };
}

export type Paged<Node> = ReturnType<typeof usePaged<unknown, object, Node>>;

/** Reads every page of a connection, for a list that misleads unless it is whole. */
export function useAll<Data, Variables extends { after?: string | null }, Node>(
  document: TadaDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  pick: (data: Data) => Omit<Connection<Node>, 'totalCount'> | null | undefined,
  options: Pick<Options, 'enabled' | 'gcTime'> = {},
) {
  return useQuery({
    queryKey: ['all', print(document), variables],
    async queryFn({ signal }) {
      const nodes: Node[] = [];
      let after: string | null = null;
      do {
        const page = pick(await request(document, { ...variables, after }, signal));
        nodes.push(...(page?.nodes ?? []));
        after = page?.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
      } while (after);
      return nodes;
    },
    ...options,
  });
}
