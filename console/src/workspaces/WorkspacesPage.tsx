import { Layers } from 'lucide-react';
import type { VariablesOf } from 'gql.tada';
import { useNavigate } from 'react-router';
import { ViewerRole } from '../access/sources';
import { mutate } from '../api/client';
import { graphql } from '../api/graphql';
import { usePaged } from '../api/hooks';
import { useViewer } from '../shell/viewer';
import { ChoiceFilter, SearchFilter, Toolbar, useFilters } from '../ui/filters';
import { WorkspaceIdentity } from '../ui/Identity';
import { NewItemButton } from '../ui/items';
import { Page } from '../ui/Page';
import { PagedTable } from '../ui/PagedTable';

const Workspaces = graphql(`
  query Workspaces($filter: WorkspaceFilter, $first: Int, $after: String) {
    workspaces(filter: $filter, first: $first, after: $after) {
      totalCount pageInfo { hasNextPage endCursor }
      nodes { id name description viewerRole }
    }
  }
`);
const Create = graphql(`
  mutation CreateWorkspace($input: CreateWorkspaceInput!) {
    createWorkspace(input: $input) { workspace { id } }
  }
`);

const OWNERLESS = [{ value: 'none', label: 'Without a lasting Owner' }];

export function NewWorkspaceButton() {
  const navigate = useNavigate();
  return (
    <NewItemButton
      noun="workspace"
      denied={useViewer().lacks('CREATE_WORKSPACES')}
      save={async (naming) =>
        navigate(`/workspaces/${(await mutate(Create, naming)).workspace.id}`)
      }
    />
  );
}

export function WorkspaceTable(variables: VariablesOf<typeof Workspaces>) {
  const text = useViewer().can('CREATE_WORKSPACES')
    ? 'Create one, and you are its Owner.'
    : 'Ask a workspace’s Owner to give you a role in it.';
  return (
    <PagedTable
      list={usePaged(Workspaces, variables, (data) => data.workspaces)}
      empty={{ icon: Layers, title: 'No workspaces yet', text }}
      columns={[
        { title: 'Workspace', cell: (workspace) => <WorkspaceIdentity workspace={workspace} /> },
        { title: 'Your role', cell: (workspace) => <ViewerRole {...workspace} /> },
      ]}
    />
  );
}

export function WorkspacesPage() {
  const filters = useFilters();
  const ownerless = filters.get('owner') === 'none' || null;
  return (
    <Page
      title="Workspaces"
      about="The ones in which you have a role."
      actions={<NewWorkspaceButton />}
    >
      <Toolbar>
        <SearchFilter label="Search workspaces" />
        {useViewer().can('ACCESS_ALL_WORKSPACES') && (
          <ChoiceFilter name="owner" label="Owner" any="All workspaces" choices={OWNERLESS} />
        )}
      </Toolbar>
      <WorkspaceTable filter={{ search: filters.get('search'), ownerless }} />
    </Page>
  );
}
