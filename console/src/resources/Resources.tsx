import { Text } from '@mantine/core';
import { Box, Plus } from 'lucide-react';
import { Route, Routes } from 'react-router';
import { graphql } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { formatNumber, resourceName } from '../format';
import { useViewer } from '../shell/viewer';
import { ActionButton } from '../ui/actions';
import { SearchFilter, Toolbar, useFilters } from '../ui/filters';
import { Identity, Mark } from '../ui/Identity';
import { PagedTable } from '../ui/PagedTable';
import { useWorkspace } from '../workspaces/workspace';
import { addressOf, Register, resourceActions } from './resourceActions';
import { ResourceView } from './ResourceView';

const List = graphql(`
  query Resources($id: ID!, $type: String, $search: String, $after: String) {
    workspace(id: $id) {
      resources(type: $type, search: $search, after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { type resourceId workspaceId properties grants(first: 1) { totalCount } }
      }
    }
  }
`);

export const Resources = () => (
  <Routes>
    <Route index element={<ResourceList />} />
    <Route path="view" element={<ResourceView />} />
  </Routes>
);

function ResourceList() {
  const { id, base } = useWorkspace();
  const denied = useViewer().lacks('MANAGE_USERS');
  const filters = useFilters();
  const variables = { id, type: filters.get('type'), search: filters.get('search') };
  const dialog = <Register workspace={id} />;
  return (
    <>
      <Toolbar
        actions={<ActionButton primary label="Register" icon={Plus} {...{ denied, dialog }} />}
      >
        <SearchFilter label="Search IDs" />
        <SearchFilter name="type" label="Exact type" />
      </Toolbar>
      <PagedTable
        list={usePaged(List, variables, (data) => data.workspace?.resources)}
        empty={{
          icon: Box,
          title: 'No resources',
          text: 'Register the things of your application that need their own grants or properties.',
        }}
        columns={[
          {
            title: 'Resource',
            cell: (resource) => (
              <Identity
                name={resource.resourceId}
                detail={resource.type}
                mark={<Mark icon={Box} />}
                to={`${base}/resources/view?${addressOf(resource)}`}
              />
            ),
          },
          {
            title: 'Properties',
            minor: true,
            cell: ({ properties }) => (
              <Text c="dimmed" size="xs" ff="monospace" maw={440} truncate>
                {properties ? JSON.stringify(properties) : '—'}
              </Text>
            ),
          },
          { title: 'Grants', cell: ({ grants }) => formatNumber(grants?.totalCount ?? 0) },
        ]}
        actions={(resource) => resourceActions(resource, denied)}
        nameOf={resourceName}
      />
    </>
  );
}
