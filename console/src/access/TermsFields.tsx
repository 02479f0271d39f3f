import { Select } from '@mantine/core';
import type { WorkspaceRole } from '../api/graphql';
import { toLocalInput } from '../format';
import { useCustomRoles } from '../roles/data';
import { RoleField, TextField } from '../ui/fields';
import type { Place } from './grants';

/** What a grant gives, and until when. At most one of the two roles is set. */
export interface Terms {
  role: WorkspaceRole | null;
  customRole: string | null;
  expiresAt: string | null;
}

export const hasRole = (terms: Terms) => Boolean(terms.role ?? terms.customRole);

export const isWorkspace = (place: Place) => Boolean(place.workspace && !place.resource);

interface Props {
  /** Whether the place takes built-in roles, which only a workspace does. */
  builtIn: boolean;
  value: Terms;
  onChange: (terms: Terms) => void;
}

export function TermsFields({ builtIn, value, onChange }: Props) {
  const roles = useCustomRoles();
  return (
    <>
      {builtIn && (
        <RoleField
          of="WorkspaceRole"
          value={value.role}
          onChange={(role) => onChange({ ...value, role, customRole: null })}
        />
      )}
      {(roles.length > 0 || !builtIn) && (
        <Select
          label={builtIn ? 'Or a custom role' : 'Custom role'}
          description={roles.find(({ name }) => name === value.customRole)?.description}
          placeholder="Search"
          searchable
          allowDeselect={false}
          nothingFoundMessage={roles.length > 0 ? 'Nothing matches' : 'The vault defines no role'}
          data={roles.map(({ name }) => name)}
          value={value.customRole}
          onChange={(customRole) => onChange({ ...value, role: null, customRole })}
        />
      )}
      {/* The expiry is kept as it came unless it is edited, since the field drops the seconds. */}
      <TextField
        name="expiresAt"
        label="Expires"
        type="datetime-local"
        optional
        max="9999-12-31T23:59"
        defaultValue={value.expiresAt ? toLocalInput(value.expiresAt) : ''}
        onChange={({ currentTarget: { value: time } }) =>
          onChange({ ...value, expiresAt: time ? new Date(time).toISOString() : null })
        }
      />
    </>
  );
}
