//! Grantline's tables as SeaORM entities.
//!
//! Columns hold plain values: times are microseconds since 1970, a `*_key` is text folded for
//! comparison, and a `digest` is SHA-256 in hex. Keys and constraints are in `migration`.

#![allow(missing_docs, reason = "the derives make public items, and columns name themselves")]

/// Declares a module with one entity. Relations are left out: the store spells out its joins.
macro_rules! table {
    ($(#[$doc:meta])* $module:ident $table:literal {
        $(key $key:ident: $key_type:ident,)+
        $(col $column:ident: $type:ident $(<$inner:ident>)?,)*
    }) => {
        $(#[$doc])*
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel, serde::Deserialize)]
            #[sea_orm(table_name = $table)]
            pub struct Model {
                $(#[sea_orm(primary_key, auto_increment = false)] pub $key: $key_type,)+
                $(pub $column: $type $(<$inner>)?,)*
            }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

mod access;
mod content;
mod credentials;
mod events;
mod records;
mod sign_in;

pub use access::*;
pub use content::*;
pub use credentials::*;
pub use events::*;
pub use records::*;
pub use sign_in::*;
