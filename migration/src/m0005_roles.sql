ALTER TABLE users ADD COLUMN app_key TEXT;
ALTER TABLE users ADD COLUMN properties TEXT;

CREATE TABLE defined_permissions (
    id KEY_TEXT NOT NULL PRIMARY KEY,
    vault_id KEY_TEXT NOT NULL REFERENCES vaults (id),
    definition TEXT NOT NULL
);
CREATE INDEX defined_permissions_by_vault ON defined_permissions (vault_id);

CREATE TABLE custom_roles (
    id KEY_TEXT NOT NULL PRIMARY KEY,
    vault_id KEY_TEXT NOT NULL REFERENCES vaults (id),
    definition TEXT NOT NULL
);
CREATE INDEX custom_roles_by_vault ON custom_roles (vault_id);

CREATE TABLE resources (
    vault_id KEY_TEXT NOT NULL,
    resource_type KEY_TEXT NOT NULL,
    resource_id KEY_TEXT NOT NULL,
    workspace_id KEY_TEXT NOT NULL REFERENCES workspaces (id) ON DELETE CASCADE,
    properties TEXT,
    PRIMARY KEY (vault_id, resource_type, resource_id)
);
CREATE INDEX resources_by_workspace ON resources (workspace_id);

-- SQLite cannot make a column nullable in place.
ALTER TABLE grants RENAME TO workspace_grants;
-- On a workspace, on a resource, or with neither on the vault. The role may be a custom role's ID.
CREATE TABLE grants (
    id KEY_TEXT NOT NULL PRIMARY KEY,
    vault_id KEY_TEXT NOT NULL,
    workspace_id KEY_TEXT REFERENCES workspaces (id) ON DELETE CASCADE,
    resource_type KEY_TEXT,
    resource_id KEY_TEXT,
    user_id KEY_TEXT REFERENCES users (id) ON DELETE CASCADE,
    team_id KEY_TEXT REFERENCES teams (id) ON DELETE CASCADE,
    role TEXT NOT NULL,
    expires_at BIGINT,
    granted_by KEY_TEXT,
    created_at BIGINT NOT NULL,
    CHECK ((user_id IS NULL) <> (team_id IS NULL)),
    CHECK (workspace_id IS NULL OR resource_id IS NULL),
    FOREIGN KEY (vault_id, resource_type, resource_id)
        REFERENCES resources (vault_id, resource_type, resource_id) ON DELETE CASCADE
);
INSERT INTO grants
    (id, vault_id, workspace_id, user_id, team_id, role, expires_at, granted_by, created_at)
SELECT id, vault_id, workspace_id, user_id, team_id, role, expires_at, granted_by, created_at
FROM workspace_grants;
DROP TABLE workspace_grants;
CREATE INDEX grants_by_user ON grants (user_id) WHERE user_id IS NOT NULL;
CREATE INDEX grants_by_team ON grants (team_id) WHERE team_id IS NOT NULL;
CREATE INDEX grants_by_workspace ON grants (workspace_id);
CREATE INDEX grants_by_vault ON grants (vault_id, resource_type, resource_id);
