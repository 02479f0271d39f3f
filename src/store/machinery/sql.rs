//! Statements that are plainer in SQL than in the query builder.

use sea_orm::{ConnectionTrait, QueryResult, Statement, Value};

use super::link::Executor;
use crate::domain::Result;

/// Begins a statement that is sent by the clock, and not for any request.
pub(in crate::store) const POLL: &str = "/* poll */";

impl Executor {
    pub fn sql(&self, sql: &str, values: impl IntoIterator<Item = Value>) -> Statement {
        Statement::from_sql_and_values(self.get_database_backend(), sql, values)
    }

    pub async fn poll(&self, mut statement: Statement) -> Result<Vec<QueryResult>> {
        statement.sql.insert_str(0, POLL);
        Ok(self.query_all_raw(statement).await?)
    }
}
