import { Button, Group, Paper, Table, Text, VisuallyHidden } from '@mantine/core';
import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import type { Paged } from '../api/hooks';
import { formatNumber } from '../format';
import { type Action, ActionMenu } from './actions';
import { Empty, type EmptyProps, Loaded } from './states';
import classes from './ui.module.css';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** Left out on a phone. */
  minor?: boolean;
}

interface ListProps<Row> {
  list: Paged<Row>;
  empty: EmptyProps;
  /** The address's query says what the page is about, and filters nothing. */
  unfiltered?: boolean;
}

export function ListFooter<Row>({ list: { query, nodes, total } }: { list: Paged<Row> }) {
  if (!query.hasNextPage) return null;
  return (
    <Group className={classes.footer} justify="space-between">
      <Text size="xs" c="dimmed">
        Showing {formatNumber(nodes.length)} of {formatNumber(total)}
      </Text>
      <Button
        variant="subtle"
        size="compact-sm"
        loading={query.isFetchingNextPage}
        onClick={() => void query.fetchNextPage()}
      >
        Show more
      </Button>
    </Group>
  );
}

/** The frame of a list, with its loading, empty and error states. */
export function PagedList<Row>({
  list,
  empty,
  unfiltered,
  children,
}: ListProps<Row> & { children: ReactNode }) {
  const filtered = useLocation().search !== '' && !unfiltered;
  const nothing = filtered ? (
    <Empty icon={SearchX} title="Nothing matches" text="Try another search, or fewer filters." />
  ) : (
    <Empty {...empty} />
  );
  return (
    <Paper style={{ overflow: 'hidden' }} aria-busy={list.query.isPlaceholderData}>
      <Loaded query={list.query}>
        {() => (
          <>
            {list.nodes.length === 0 ? nothing : children}
            <ListFooter list={list} />
          </>
        )}
      </Loaded>
    </Paper>
  );
}

interface TableProps<Row> extends ListProps<Row> {
  columns: Column<Row>[];
  actions?: (row: Row) => Action[];
  /** Names a row for its menu, where it has no `name`. */
  nameOf?: (row: Row) => string;
}

export function PagedTable<Row extends object>(props: TableProps<Row>) {
  const { list, empty, columns, actions, nameOf = (row) => (row as { name: string }).name } = props;
  const width = (column: Column<Row>) => (column.minor ? 'sm' : undefined);
  return (
    <PagedList list={list} empty={empty} unfiltered={props.unfiltered}>
      <div className={classes.table}>
        <Table horizontalSpacing="md" verticalSpacing={10} highlightOnHover>
          <Table.Thead>
            <Table.Tr>
              {columns.map((column, place) => (
                <Table.Th key={place} visibleFrom={width(column)}>
                  {column.title}
                </Table.Th>
              ))}
              {actions && (
                <Table.Th w={44} pl={0} pos="relative">
                  <VisuallyHidden>Actions</VisuallyHidden>
                </Table.Th>
              )}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {list.nodes.map((row, place) => (
              <Table.Tr key={'id' in row ? String(row.id) : place}>
                {columns.map((column, place) => (
                  <Table.Td key={place} visibleFrom={width(column)}>
                    {column.cell(row)}
                  </Table.Td>
                ))}
                {actions && (
                  <Table.Td pl={0}>
                    <ActionMenu label={`Actions for ${nameOf(row)}`} actions={actions(row)} />
                  </Table.Td>
                )}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
    </PagedList>
  );
}
