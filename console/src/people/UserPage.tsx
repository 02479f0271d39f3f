import { KeyRound, Layers, Users } from 'lucide-react';
import { useNavigate, useParams } from 'react-router';
import { GrantTo } from '../access/GrantDialog';
import { accessColumns, AccessFields } from '../access/sources';
import { Sessions } from '../account/Sessions';
import { Tokens } from '../account/Tokens';
import { graphql } from '../api/graphql';
import { useApi, usePaged } from '../api/hooks';
import { AuditLog } from '../audit/AuditLog';
import { formatDate } from '../format';
import { OnVault } from '../roles/VaultGrants';
import { useViewer } from '../shell/viewer';
import { leaveTeamAction } from '../teams/membership';
import { ActionButton, ActionMenu } from '../ui/actions';
import { TeamIdentity, WorkspaceIdentity } from '../ui/Identity';
import { Page } from '../ui/Page';
import { PagedTable } from '../ui/PagedTable';
import { Loaded, NotFound } from '../ui/states';
import { Tabs } from '../ui/Tabs';
import { Notice, Tag } from '../ui/Tag';
import { Attributes } from './Attributes';
import { signInActions } from './signInActions';
import { type User, userActions, UserFields } from './userActions';
import { UserTags } from './UserTable';

const One = graphql(
  `query User($id: ID!, $manage: Boolean!) {
    user(id: $id) {
      ...UserFields createdAt
      signInMethods @include(if: $manage) { secondFactor singleSignOn }
    }
  }`,
  [UserFields],
);
const Access = graphql(
  `query UserAccess($id: ID!, $after: String) {
    user(id: $id) {
      workspaces(after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { workspace { id name } ...AccessFields }
      }
    }
  }`,
  [AccessFields],
);
const Teams = graphql(`
  query UserTeams($id: ID!, $after: String) {
    user(id: $id) {
      teams(after: $after) { totalCount pageInfo { hasNextPage endCursor } nodes { id name description } }
    }
  }
`);

const PEOPLE = { label: 'People', to: '/people' };
const SERVICE_ACCOUNTS = { label: 'Service accounts', to: '/service-accounts' };

export function UserPage() {
  const { id = '' } = useParams();
  const denied = useViewer().lacks('MANAGE_USERS');
  const navigate = useNavigate();
  return (
    <Loaded query={useApi(One, { id, manage: !denied })}>
      {({ user }) => {
        if (!user) return <NotFound noun="user" />;
        const parent = user.kind === 'HUMAN' ? PEOPLE : SERVICE_ACCOUNTS;
        const methods = user.kind === 'HUMAN' ? user.signInMethods : null;
        const grant = <GrantTo name={user.name} principal={{ user: id }} />;
        const actions = [
          ...(methods ? signInActions(user, methods) : []),
          ...userActions(user, denied, () => navigate(parent.to)),
        ];
        return (
          <Page
            title={user.name}
            parent={parent}
            about={`${user.email ?? 'Service account'} · added ${formatDate(user.createdAt)}`}
            tags={
              <>
                <UserTags user={user} />
                {methods?.secondFactor && <Tag tone="green">Second factor</Tag>}
                {methods?.singleSignOn && <Tag tone="green">Single sign-on</Tag>}
              </>
            }
            actions={
              <>
                <ActionButton label="Grant access" icon={KeyRound} dialog={grant} />
                <ActionMenu large label="More actions" actions={actions} />
              </>
            }
          >
            <UserTabs user={user} base={`${parent.to}/${id}`} />
          </Page>
        );
      }}
    </Loaded>
  );
}

function UserTabs({ user, base }: { user: User; base: string }) {
  const { lacks } = useViewer();
  const denied = lacks('MANAGE_USERS');
  const service = user.kind === 'SERVICE';
  const tokens = <Tokens user={user.id} issue={service ? 'service' : undefined} />;
  const signIns = {
    path: 'sign-ins',
    label: 'Sign-ins',
    element: <Sessions user={user.id} />,
    denied,
  };
  const activity = <AuditLog fixed={{ actor: user.id }} />;
  return (
    <Tabs
      base={base}
      tabs={[
        { path: '', label: 'Access', element: <UserAccess id={user.id} /> },
        { path: 'teams', label: 'Teams', element: <UserTeams user={user} /> },
        { path: 'properties', label: 'Key and properties', element: <Attributes user={user} /> },
        { path: 'tokens', label: 'API tokens', element: tokens, denied },
        ...(service ? [] : [signIns]),
        { path: 'activity', label: 'Activity', element: activity, denied: lacks('VIEW_AUDIT_LOG') },
      ]}
    />
  );
}

const UserAccess = ({ id }: { id: string }) => (
  <>
    {!useViewer().can('ACCESS_ALL_WORKSPACES') && (
      <Notice>Only the workspaces where you manage access are listed.</Notice>
    )}
    <OnVault principal={id} />
    <PagedTable
      list={usePaged(Access, { id }, (data) => data.user?.workspaces)}
      empty={{
        icon: Layers,
        title: 'No workspaces',
        text: 'Grant them a role, or add them to a team.',
      }}
      columns={[
        {
          title: 'Workspace',
          cell: (access) => <WorkspaceIdentity workspace={access.workspace} />,
        },
        ...accessColumns,
      ]}
    />
  </>
);

function UserTeams({ user }: { user: User }) {
  const denied = useViewer().lacks('MANAGE_TEAMS');
  return (
    <PagedTable
      list={usePaged(Teams, { id: user.id }, (data) => data.user?.teams)}
      empty={{ icon: Users, title: 'In no team', text: 'Add people from a team’s page.' }}
      columns={[{ title: 'Team', cell: (team) => <TeamIdentity team={team} /> }]}
      actions={(team) => [leaveTeamAction(team, user, denied)]}
    />
  );
}
