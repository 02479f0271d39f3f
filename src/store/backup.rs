//! A consistent copy of an SQLite file that may be in use.

use std::path::Path;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteConnection, SqliteLockingMode};
use sqlx::{ConnectOptions, Connection};

use super::lock::WRITE_WAIT;

/// `target` must be empty. The source is not migrated, so a newer binary can take the backup
/// that precedes its upgrade. The error is for the operator.
pub async fn back_up(source: &Path, target: &Path) -> Result<(), String> {
    let name = target.to_str().ok_or("its path is not UTF-8 text")?;
    let copy = async {
        let mut db = open(source).await?;
        sqlx::query("VACUUM INTO $1").bind(name).execute(&mut db).await?;
        db.close().await?;
        let mut db = open(target).await?;
        let verdict = sqlx::query_scalar("PRAGMA integrity_check(1)").fetch_one(&mut db).await?;
        db.close().await?;
        sqlx::Result::<String>::Ok(verdict)
    };
    match copy.await.map_err(|cause| cause.to_string())? {
        verdict if verdict == "ok" => Ok(()),
        verdict => Err(format!("the copy fails SQLite's integrity check: {verdict}")),
    }
}

/// Whether another process has the file open. In WAL mode each holds a shared lock throughout.
pub async fn is_in_use(file: &Path) -> bool {
    let options = SqliteConnectOptions::new().filename(file).busy_timeout(Duration::ZERO);
    let probe = async {
        let mut db = options.locking_mode(SqliteLockingMode::Exclusive).connect().await?;
        let taken = sqlx::raw_sql("BEGIN EXCLUSIVE; COMMIT").execute(&mut db).await;
        db.close().await.and(taken)
    };
    probe.await.is_err_and(|cause| cause.to_string().contains("database is locked"))
}

async fn open(file: &Path) -> sqlx::Result<SqliteConnection> {
    let options = SqliteConnectOptions::new().filename(file).busy_timeout(WRITE_WAIT);
    options.disable_statement_logging().connect().await
}
