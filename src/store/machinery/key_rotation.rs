//! Every encrypted value, for a change of key.

use sea_orm::{ConnectionTrait, Statement, Value};

use crate::domain::{Result, Sealed};
use crate::store::Tx;

/// Where sealed values are stored.
struct Place {
    table: &'static str,
    column: &'static str,
    /// The unique column to whose text the value is bound.
    owner: &'static str,
    /// What comes before it, if the column holds JSON. A user's text cannot pose as this, since
    /// its quotes are escaped there.
    after: &'static str,
}

const PLACES: &[Place] = &[
    Place { table: "items", column: "details", owner: "id", after: r#""secret":""# },
    Place { table: "items", column: "details", owner: "id", after: r#""credentials":""# },
    Place { table: "runs", column: "mask", owner: "id", after: "" },
    Place { table: "second_factors", column: "secret", owner: "user_id", after: "" },
    Place { table: "identity_providers", column: "client_secret", owner: "vault_id", after: "" },
    Place { table: "webhooks", column: "secrets", owner: "id", after: "" },
    Place { table: "outbox", column: "errand", owner: "id", after: "" },
];
const ROWS_PER_READ: usize = 200;

impl Tx {
    /// Replaces each value that is sealed under `key_id`, and says how many there were.
    pub async fn reseal(
        &self,
        key_id: &str,
        reseal: impl Fn(&str, &Sealed) -> Result<Sealed>,
    ) -> Result<u64> {
        let statement = |sql: &str, values: [&str; 2]| {
            let values = values.map(Value::from);
            Statement::from_sql_and_values(self.db.get_database_backend(), sql, values)
        };
        let mut count = 0;
        for Place { table, column, owner, after } in PLACES {
            let select = format!(
                "SELECT {owner}, {column} FROM {table} WHERE {owner} > $1 AND {column} LIKE $2
                 ORDER BY {owner} LIMIT {ROWS_PER_READ}"
            );
            let update = format!("UPDATE {table} SET {column} = $1 WHERE {owner} = $2");
            let mark = format!("{after}{key_id}.");
            let (pattern, mut last) = (format!("%{mark}%"), String::new());
            loop {
                let rows = self.db.query_all_raw(statement(&select, [&last, &pattern])).await?;
                if rows.is_empty() {
                    break;
                }
                for row in rows {
                    last = row.try_get_by_index(0)?;
                    let mut text: String = row.try_get_by_index(1)?;
                    let Some(start) = text.find(&mark).map(|at| at + after.len()) else { continue };
                    let end = text[start..].find('"').map_or(text.len(), |length| start + length);
                    let Sealed(new) = reseal(&last, &Sealed(text[start..end].to_owned()))?;
                    text.replace_range(start..end, &new);
                    self.db.execute_raw(statement(&update, [&text, &last])).await?;
                    count += 1;
                }
            }
        }
        Ok(count)
    }
}
