//! The custom scalars.

use async_graphql::{InputValueError, InputValueResult, MaybeUndefined, Scalar, ScalarType, Value};

use crate::domain::{Document, Properties, Result, Timestamp};

pub type Json = async_graphql::Json<serde_json::Value>;

pub fn json(document: &Document) -> Result<Json> {
    document.value().map(async_graphql::Json)
}

pub fn properties(stored: &Option<Properties>) -> Option<Json> {
    stored.as_ref().map(|stored| async_graphql::Json(serde_json::json!(stored)))
}

pub fn json_patch(given: MaybeUndefined<Json>) -> Option<Option<serde_json::Value>> {
    given.map_value(|json| json.0).into()
}

fn read(value: &Value) -> Option<Timestamp> {
    if let Value::String(text) = value { Timestamp::parse(text) } else { None }
}

/// An instant in RFC 3339 form, such as 2027-03-01T09:30:00Z. Answers are in UTC.
#[Scalar(name = "DateTime", specified_by_url = "https://www.rfc-editor.org/rfc/rfc3339")]
impl ScalarType for Timestamp {
    fn parse(value: Value) -> InputValueResult<Self> {
        read(&value).ok_or_else(|| InputValueError::custom("write it as 2027-03-01T09:30:00Z"))
    }

    fn is_valid(value: &Value) -> bool {
        read(value).is_some()
    }

    fn to_value(&self) -> Value {
        Value::String(self.to_string())
    }
}
