-- A deleted vault keeps its row, so that its slug and its place as the first vault stay taken.
ALTER TABLE vaults ADD COLUMN status TEXT NOT NULL DEFAULT 'ACTIVE';
ALTER TABLE vaults ADD COLUMN last_event KEY_TEXT NOT NULL DEFAULT '';

ALTER TABLE outbox ADD COLUMN vault_id KEY_TEXT;

CREATE INDEX users_by_email ON users (email_key);
CREATE INDEX users_by_app_key ON users (app_key) WHERE app_key IS NOT NULL;
CREATE INDEX items_by_vault ON items (vault_id);

CREATE TABLE events (
    id KEY_TEXT NOT NULL PRIMARY KEY,
    vault_id KEY_TEXT NOT NULL REFERENCES vaults (id),
    kind TEXT NOT NULL,
    at BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    data TEXT NOT NULL
);
CREATE INDEX events_by_vault ON events (vault_id, id);

-- The instants at which grants run out, until the events about them are written.
CREATE TABLE expiries (
    vault_id KEY_TEXT NOT NULL REFERENCES vaults (id),
    at BIGINT NOT NULL,
    PRIMARY KEY (vault_id, at)
);
CREATE INDEX expiries_by_time ON expiries (at);
INSERT INTO expiries (vault_id, at)
SELECT DISTINCT vault_id, expires_at FROM grants JOIN vaults ON vaults.id = vault_id
WHERE expires_at > closed_until;

-- No key to vaults: a webhook for the whole server has the ID that names none.
CREATE TABLE webhooks (
    id KEY_TEXT NOT NULL PRIMARY KEY,
    vault_id KEY_TEXT NOT NULL,
    url TEXT NOT NULL,
    types TEXT NOT NULL,
    secrets TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX webhooks_by_vault ON webhooks (vault_id, id);

-- No key to webhooks: deleting one must not fail a change to access that is under way.
CREATE TABLE deliveries (
    webhook_id KEY_TEXT NOT NULL,
    event_id KEY_TEXT NOT NULL REFERENCES events (id) ON DELETE CASCADE,
    status TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    response_status INTEGER,
    error TEXT,
    queued_at BIGINT NOT NULL,
    attempted_at BIGINT,
    PRIMARY KEY (webhook_id, event_id)
);
CREATE INDEX deliveries_pending ON deliveries (webhook_id, event_id) WHERE status = 'PENDING';
CREATE INDEX deliveries_by_event ON deliveries (event_id);
CREATE INDEX deliveries_by_age ON deliveries (queued_at);
