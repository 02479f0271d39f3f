//! Updates to a name and a description, which many nouns have.

use crate::domain::{Description, Name, Result};

/// A field of an update: absent leaves the value alone, and null clears it.
pub type Patch<T> = Option<Option<T>>;

#[derive(Clone, Debug, Default)]
pub struct Relabel {
    pub name: Patch<String>,
    pub description: Patch<String>,
}

impl Relabel {
    pub(in crate::service) fn apply(
        self,
        name: &mut Name,
        description: &mut Option<String>,
    ) -> Result<()> {
        rename(name, self.name)?;
        if let Some(text) = self.description {
            *description = Description::parse(text.as_deref())?;
        }
        Ok(())
    }
}

/// A name cannot be cleared, so null is refused like empty text.
pub(in crate::service) fn rename(name: &mut Name, patch: Patch<String>) -> Result<()> {
    if let Some(text) = patch {
        *name = Name::parse("name", &text.unwrap_or_default())?;
    }
    Ok(())
}
