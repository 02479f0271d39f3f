-- The newest audit event, whose ID no other history of the vault can repeat.
ALTER TABLE vaults ADD COLUMN head KEY_TEXT NOT NULL DEFAULT '';
-- Whatever commits from here on is dated later than this.
ALTER TABLE vaults ADD COLUMN closed_until BIGINT NOT NULL DEFAULT 0;
UPDATE vaults SET
    head = coalesce((SELECT max(id) FROM audit_events WHERE vault_id = vaults.id), ''),
    closed_until = coalesce((SELECT max(at) FROM audit_events WHERE vault_id = vaults.id), 0);

ALTER TABLE audit_events ADD COLUMN equivalent KEY_TEXT;
CREATE INDEX audit_events_by_equivalent ON audit_events (vault_id, equivalent, id)
    WHERE equivalent IS NOT NULL;

CREATE TABLE slow_commits (
    vault_id KEY_TEXT NOT NULL REFERENCES vaults (id),
    logged_at BIGINT NOT NULL,
    committed_at BIGINT NOT NULL,
    PRIMARY KEY (vault_id, logged_at)
);
