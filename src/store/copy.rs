//! Copies SQLite into PostgreSQL. It asks the source for its tables, so none can be forgotten.

use sea_orm::{ConnectionTrait, DatabaseTransaction, DbErr, Statement, TryGetable, Value};

use super::Store;
use super::lock::begin_alone;

/// A row can hold a definition of 256 KiB.
const ROWS_PER_STATEMENT: usize = 200;

/// In the order in which they were made, which puts a table after those that it refers to.
const TABLES: &str = "SELECT name FROM sqlite_schema WHERE type = 'table'
    AND name NOT LIKE 'sqlite%' AND name <> 'seaql_migrations' ORDER BY rowid";
const COLUMNS: &str = "SELECT name FROM pragma_table_info($1)";
const SELF_REFERENCES: &str =
    r#"SELECT "from" FROM pragma_foreign_key_list($1) WHERE "table" = $1"#;

impl Store {
    /// All or nothing, and says how many rows. The error is for the operator.
    pub async fn copy_into(&self, target: &Self) -> Result<u64, String> {
        let copy = async {
            // Holding SQLite's write lock keeps the source still.
            let (from, to) = (
                begin_alone(&self.link().writers).await?,
                begin_alone(&target.link().writers).await?,
            );
            if !column::<String>(&to, "SELECT id FROM vaults LIMIT 1", []).await?.is_empty() {
                return Ok(None);
            }
            // What a server leaves that was started on the empty target.
            to.execute_unprepared("DELETE FROM installations; DELETE FROM throttles").await?;
            let mut rows = 0;
            for table in column::<String>(&from, TABLES, []).await? {
                rows += copy_table(&from, &to, &table).await?;
            }
            to.execute_unprepared("ANALYZE").await?;
            to.commit().await?;
            from.rollback().await?;
            Ok::<_, DbErr>(Some(rows))
        };
        let copied = copy.await.map_err(|cause| cause.to_string())?;
        copied.ok_or_else(|| "the PostgreSQL database has a vault already".to_owned())
    }
}

async fn copy_table(
    from: &DatabaseTransaction,
    to: &DatabaseTransaction,
    table: &str,
) -> Result<u64, DbErr> {
    let names = async |sql| column::<String>(from, sql, [table.into()]).await;
    let pairs: Vec<_> = names(COLUMNS).await?.iter().map(|c| format!(r#"'{c}', "{c}""#)).collect();
    let parents = names(SELF_REFERENCES).await?;
    let has_parent: String = parents.iter().map(|c| format!(r#" OR "{c}" IS NOT NULL"#)).collect();
    let select = format!(
        "SELECT rowid, json_object({}) FROM {table} WHERE rowid > $1 AND (FALSE{has_parent}) = $2
         ORDER BY rowid LIMIT {ROWS_PER_STATEMENT}",
        pairs.join(", ")
    );
    // PostgreSQL converts each value to its column's type, SQLite's 0 and 1 to booleans too.
    let insert = format!(
        "INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, $1::json)"
    );
    let mut copied = 0;
    // Rows inside a row of the same table, such as workflows in projects, go second.
    for children in [false, true] {
        let mut last = 0_i64;
        loop {
            let page = statement(from, &select, [last.into(), children.into()]);
            let mut objects = Vec::<String>::new();
            for row in from.query_all_raw(page).await? {
                last = row.try_get_by_index(0)?;
                objects.push(row.try_get_by_index(1)?);
            }
            if objects.is_empty() {
                break;
            }
            let json = format!("[{}]", objects.join(","));
            copied += to.execute_raw(statement(to, &insert, [json.into()])).await?.rows_affected();
        }
    }
    let count = format!("SELECT count(*) FROM {table}");
    if column::<i64>(from, &count, []).await? != column::<i64>(to, &count, []).await? {
        return Err(DbErr::Custom(format!("{table} has another number of rows in the copy")));
    }
    Ok(copied)
}

fn statement(
    db: &DatabaseTransaction,
    sql: &str,
    values: impl IntoIterator<Item = Value>,
) -> Statement {
    Statement::from_sql_and_values(db.get_database_backend(), sql, values)
}

async fn column<T: TryGetable>(
    db: &DatabaseTransaction,
    sql: &str,
    values: impl IntoIterator<Item = Value>,
) -> Result<Vec<T>, DbErr> {
    db.query_all_raw(statement(db, sql, values))
        .await?
        .iter()
        .map(|row| row.try_get_by_index(0))
        .collect()
}
