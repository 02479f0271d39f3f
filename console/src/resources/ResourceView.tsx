import { FlaskConical, KeyRound } from 'lucide-react';
import { useNavigate } from 'react-router';
import { GrantOn } from '../access/GrantDialog';
import { GrantFields } from '../access/grants';
import { GrantTable } from '../access/GrantTable';
import { graphql } from '../api/graphql';
import { useApi, usePaged } from '../api/hooks';
import { formatJson, resourceName } from '../format';
import { useViewer } from '../shell/viewer';
import { ActionButton, ActionMenu } from '../ui/actions';
import { Copyable } from '../ui/Code';
import { useFilters } from '../ui/filters';
import { Section } from '../ui/Page';
import { Loaded, NotFound } from '../ui/states';
import { useWorkspace } from '../workspaces/workspace';
import { addressOf, ResourceQuery, resourceActions } from './resourceActions';

const Grants = graphql(
  `query ResourceGrants($type: String!, $id: String!, $after: String) {
    resource(type: $type, id: $id) {
      grants(after: $after) { totalCount pageInfo { hasNextPage endCursor } nodes { ...GrantFields } }
    }
  }`,
  [GrantFields],
);

export function ResourceView() {
  const workspace = useWorkspace();
  const denied = useViewer().lacks('MANAGE_USERS');
  const navigate = useNavigate();
  const address = useFilters();
  const key = { type: address.get('type') ?? '', id: address.get('id') ?? '' };
  const parent = { label: 'Resources', to: `${workspace.base}/resources` };
  const grants = usePaged(Grants, key, (data) => data.resource?.grants);
  return (
    <Loaded query={useApi(ResourceQuery, key)}>
      {({ resource }) => {
        if (resource?.workspaceId !== workspace.id) return <NotFound noun="resource" />;
        const name = resourceName(resource);
        const place = { workspace: workspace.id, resource: key };
        return (
          <Section
            title={name}
            parent={parent}
            about="Only a role’s defined permissions count in a grant here. Grants on the workspace hold here too."
            actions={
              <>
                <ActionButton
                  label="Test access"
                  icon={FlaskConical}
                  run={() => navigate(`/roles/test?${addressOf(resource)}`)}
                />
                <ActionButton
                  primary
                  label="Grant on this resource"
                  icon={KeyRound}
                  dialog={<GrantOn title={`Grant access to ${name}`} place={place} />}
                />
                <ActionMenu
                  large
                  label={`Actions for ${name}`}
                  actions={resourceActions(resource, denied, () => navigate(parent.to))}
                />
              </>
            }
          >
            {resource.properties !== null && (
              <Copyable label="Properties" value={formatJson(resource.properties)} />
            )}
            <GrantTable by="principal" list={grants} />
          </Section>
        );
      }}
    </Loaded>
  );
}
