//! What a condition is asked about.

use std::fmt::Display;

/// Properties, each side as the raw text of a JSON object.
#[derive(Clone, Copy, Default)]
pub struct Properties<'a> {
    /// Those that the vault holds.
    pub stored: Option<&'a str>,
    /// Those in the question. Each replaces the stored member of its name, and a null removes it.
    pub supplied: Option<&'a str>,
}

/// Everything that a condition can read.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    /// `subject.id`, formatted only if it is read.
    pub subject_id: &'a dyn Display,
    /// `subject.key`.
    pub subject_key: Option<&'a str>,
    /// `subject.email`.
    pub subject_email: Option<&'a str>,
    /// `subject.properties`.
    pub subject_properties: Properties<'a>,
    /// `resource.type`.
    pub resource_type: &'a str,
    /// `resource.id`, formatted only if it is read.
    pub resource_id: &'a dyn Display,
    /// `resource.properties`.
    pub resource_properties: Properties<'a>,
    /// `action.properties`, as the raw text of a JSON object.
    pub action_properties: Option<&'a str>,
    /// `context`, as the raw text of a JSON object.
    pub context: Option<&'a str>,
}
