//! Grantline's database migrations. A released one is never edited: add another.
//!
//! Each is one SQL file that serves both databases. In it, the type `KEY_TEXT` stands for text
//! that sorts byte by byte, as it does in Rust.

use sea_orm_migration::prelude::*;
use sea_orm_migration::sea_orm::DbBackend;

pub use sea_orm_migration::MigratorTrait;

/// Every migration, oldest first.
pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![
            Box::new(Script {
                name: "m0001_access",
                sql: include_str!("m0001_access.sql"),
                append_only: &["access_changes", "audit_events"],
            }),
            Box::new(Script {
                name: "m0002_content",
                sql: include_str!("m0002_content.sql"),
                append_only: &[],
            }),
            Box::new(Script {
                name: "m0003_identity",
                sql: include_str!("m0003_identity.sql"),
                append_only: &[],
            }),
            Box::new(Script {
                name: "m0004_history",
                sql: include_str!("m0004_history.sql"),
                append_only: &["slow_commits"],
            }),
            Box::new(Script {
                name: "m0005_roles",
                sql: include_str!("m0005_roles.sql"),
                append_only: &[],
            }),
        ]
    }
}

struct Script {
    name: &'static str,
    sql: &'static str,
    /// Tables in which the database itself refuses to change or delete a row.
    append_only: &'static [&'static str],
}

impl MigrationName for Script {
    fn name(&self) -> &str {
        self.name
    }
}

#[async_trait::async_trait]
impl MigrationTrait for Script {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let postgres = manager.get_database_backend() == DbBackend::Postgres;
        let db = manager.get_connection();
        let key_text = if postgres { "TEXT COLLATE \"C\"" } else { "TEXT" };
        db.execute_unprepared(&self.sql.replace("KEY_TEXT", key_text)).await?;
        for table in self.append_only {
            let guard = if postgres { postgres_guard(table) } else { sqlite_guard(table) };
            db.execute_unprepared(&guard).await?;
        }
        Ok(())
    }
}

fn postgres_guard(table: &str) -> String {
    format!(
        "CREATE OR REPLACE FUNCTION refuse_rewrite() RETURNS trigger LANGUAGE plpgsql AS
             $$ BEGIN RAISE EXCEPTION '% is append-only', TG_TABLE_NAME; END $$;
         CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table}
             FOR EACH STATEMENT EXECUTE FUNCTION refuse_rewrite();"
    )
}

fn sqlite_guard(table: &str) -> String {
    ["update", "delete"]
        .map(|verb| {
            format!(
                "CREATE TRIGGER {table}_no_{verb} BEFORE {verb} ON {table}
                 BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END;"
            )
        })
        .concat()
}
