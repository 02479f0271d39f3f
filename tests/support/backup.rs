//! Takes a database back to an earlier commit under running servers, with nothing but SQL.

use sea_orm::{ConnectOptions, ConnectionTrait, Database, DatabaseConnection, Statement};

use super::TestDatabase;

/// A copy of every table: a file on SQLite, a schema on PostgreSQL.
pub struct Backup {
    pub place: String,
}

impl TestDatabase {
    pub async fn back_up(&self) -> Backup {
        let name = format!("backup_{}", uuid::Uuid::now_v7().simple());
        let db = self.connect_once().await;
        let (place, sql) = if self.is_postgres() {
            let copy = |table: &str| format!("CREATE TABLE {name}.{table} AS TABLE {table}");
            let copies = for_each(&column(&db, POSTGRES_TABLES).await, ";", copy);
            (name.clone(), format!("CREATE SCHEMA {name}; {copies}"))
        } else {
            let file = self.folder().join(name).display().to_string();
            (file.clone(), format!("VACUUM INTO '{file}'"))
        };
        db.execute_unprepared(&sql).await.unwrap();
        db.close().await.unwrap();
        Backup { place }
    }

    /// Rewrites every table in one transaction. No connection is closed.
    pub async fn restore(&self, backup: &Backup) {
        let db = self.connect_once().await;
        let sql = match self.is_postgres() {
            true => rewrite_postgres(&db, &backup.place).await,
            false => rewrite_sqlite(&db, &backup.place).await,
        };
        db.execute_unprepared(&sql).await.unwrap();
        db.close().await.unwrap();
    }

    async fn connect_once(&self) -> DatabaseConnection {
        Database::connect(ConnectOptions::new(&self.url).max_connections(1).clone()).await.unwrap()
    }
}

const POSTGRES_TABLES: &str = "SELECT tablename::text FROM pg_tables WHERE schemaname = 'public'";

/// Foreign keys are checked at the end of a statement, so one statement changes all tables.
async fn rewrite_postgres(db: &DatabaseConnection, schema: &str) -> String {
    let tables = column(db, POSTGRES_TABLES).await;
    let triggers =
        |verb| for_each(&tables, ";", |t| format!("ALTER TABLE {t} {verb} TRIGGER USER"));
    let (disable, enable) = (triggers("DISABLE"), triggers("ENABLE"));
    let empty = for_each(&tables, ",", |t| format!("from_{t} AS (DELETE FROM {t})"));
    let fill = for_each(&tables, ",", |t| {
        format!("to_{t} AS (INSERT INTO {t} OVERRIDING SYSTEM VALUE TABLE {schema}.{t})")
    });
    format!("BEGIN; {disable}; WITH {empty} SELECT; WITH {fill} SELECT; {enable}; COMMIT")
}

async fn rewrite_sqlite(db: &DatabaseConnection, file: &str) -> String {
    let listed = async |what: &str, kind: &str| {
        column(db, &format!("SELECT {what} FROM sqlite_schema WHERE type = '{kind}'")).await
    };
    let disable = listed("'DROP TRIGGER ' || name", "trigger").await.join(";");
    let enable = listed("sql", "trigger").await.join(";");
    let rewrite = for_each(&listed("name", "table").await, ";", |t| {
        format!("DELETE FROM main.{t}; INSERT INTO main.{t} SELECT * FROM backup.{t}")
    });
    format!(
        "PRAGMA foreign_keys = OFF; ATTACH '{file}' AS backup;
         BEGIN IMMEDIATE; {disable}; {rewrite}; {enable}; COMMIT"
    )
}

fn for_each(tables: &[String], separator: &str, sql: impl Fn(&str) -> String) -> String {
    tables.iter().map(|table| sql(table)).collect::<Vec<_>>().join(separator)
}

/// The first column of every row, which must be text.
pub async fn column(db: &impl ConnectionTrait, sql: &str) -> Vec<String> {
    let rows = db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await;
    rows.unwrap().iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
}
