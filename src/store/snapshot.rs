//! Reads that all see the same state, and never hold a whole table, whose rows take several times
//! the memory of the graph.

use std::sync::atomic::Ordering;

use futures_util::TryStreamExt;
use sea_orm::{
    ColumnTrait, ColumnType, DatabaseConnection, DbBackend, EntityTrait, FromQueryResult,
    IdenStatic, Iterable, QueryFilter, QueryTrait,
};
use serde::de::DeserializeOwned;
use sqlx::{AssertSqlSafe, Postgres, Sqlite, SqliteConnection, Transaction};

use super::Store;
use super::error::{from_json, to_json};
use crate::domain::{Error, Result, VaultId};

const ROWS_PER_PACK: usize = 500;

pub(super) struct Snapshot<'a> {
    store: &'a Store,
    tx: Open,
}

enum Open {
    Postgres(Transaction<'static, Postgres>),
    Sqlite(Transaction<'static, Sqlite>),
}

impl<'a> Snapshot<'a> {
    pub async fn of(store: &'a Store, pool: &DatabaseConnection) -> Result<Self> {
        let tx = if pool.get_database_backend() == DbBackend::Postgres {
            let begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
            pool.get_postgres_connection_pool().begin_with(begin).await.map(Open::Postgres)
        } else {
            pool.get_sqlite_connection_pool().begin().await.map(Open::Sqlite)
        };
        Ok(Self { store, tx: tx.map_err(Error::unavailable)? })
    }

    /// Hands over each row that has `vault` in `column`.
    pub async fn each<E: EntityTrait<Model: DeserializeOwned>>(
        &mut self,
        column: E::Column,
        vault: VaultId,
        mut take: impl FnMut(E::Model) -> Result<()>,
    ) -> Result<()> {
        let count = || self.store.statements.fetch_add(1, Ordering::Relaxed);
        count();
        match &mut self.tx {
            Open::Postgres(tx) => {
                let query = E::find().filter(column.eq(vault.to_string()));
                let sql = AssertSqlSafe(query.build(DbBackend::Postgres).to_string());
                let mut rows = sqlx::raw_sql(sql).fetch(&mut **tx);
                while let Some(row) = rows.try_next().await? {
                    take(E::Model::from_query_result(&row.into(), "")?)?;
                }
            }
            // SQLite's driver wakes another thread for each row, which doubles the time of a load.
            Open::Sqlite(tx) => {
                let (table, column) = (E::default().table_name(), column.as_str());
                let find =
                    format!("SELECT json_group_array(rowid) FROM {table} WHERE {column} = $1");
                let mut ids: Vec<i64> = from_json(&text(tx, &find, vault.to_string()).await?)?;
                ids.sort_unstable();
                let pack = pack_statement::<E>();
                for ids in ids.chunks(ROWS_PER_PACK) {
                    count();
                    let rows: Vec<E::Model> = from_json(&text(tx, &pack, to_json(ids)?).await?)?;
                    rows.into_iter().try_for_each(&mut take)?;
                }
            }
        }
        Ok(())
    }

    pub async fn end(self) -> Result<()> {
        match self.tx {
            Open::Postgres(tx) => Ok(tx.commit().await?),
            Open::Sqlite(tx) => Ok(tx.commit().await?),
        }
    }
}

/// Selects the rows whose IDs are in `$1` as one JSON array of arrays.
fn pack_statement<E: EntityTrait>() -> String {
    let value = |column: E::Column| match column.def().get_column_type() {
        ColumnType::Boolean => format!("json(iif({}, 'true', 'false'))", column.as_str()),
        _ => column.as_str().to_owned(),
    };
    let values = E::Column::iter().map(value).collect::<Vec<_>>().join(", ");
    format!(
        "SELECT json_group_array(json_array({values})) FROM {}
         WHERE rowid IN (SELECT value FROM json_each($1))",
        E::default().table_name()
    )
}

async fn text(db: &mut SqliteConnection, sql: &str, argument: String) -> Result<String> {
    Ok(sqlx::query_scalar(AssertSqlSafe(sql)).bind(argument).fetch_one(db).await?)
}
