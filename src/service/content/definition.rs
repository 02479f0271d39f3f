//! The kinds that have a JSON definition with numbered versions: workflows, library entries and
//! modules.

use serde_json::Value;

use super::NewItem;
use crate::authz::Permit;
use crate::domain::{Details, Document, Error, Item, ItemId, Page, PageRequest, Result, Version};
use crate::service::{Edit, Patch, Relabel, View};
use crate::store::PermittedItem;

pub struct NewDefinition {
    pub item: NewItem,
    pub definition: Value,
}

pub struct DefinitionUpdate {
    pub relabel: Relabel,
    pub definition: Patch<Value>,
    pub expected_version: Option<i32>,
    /// A workflow's project.
    pub within: Patch<ItemId>,
}

impl View {
    /// The definition of the version that `item` has. Whoever was shown the item may read it.
    pub async fn definition_of(&self, item: &Item) -> Result<Document> {
        let wanted = (PermittedItem::new(self.authorize_shown(item)?, item), item.version()?);
        let fetch = |wanted| async { self.db().find_versions(wanted).await };
        let found: Option<Version> = self.loader.load("definition", wanted, fetch).await?;
        found.map(|version| version.definition).ok_or_else(|| item.id.kind.not_found())
    }

    /// Newest first.
    pub async fn versions_of(&self, item: &Item, page: &PageRequest) -> Result<Page<Version>> {
        let fetch = |items| async { self.db().versions(items, page).await };
        self.loader.load(("versions", page.clone()), self.open(item)?, fetch).await
    }

    /// A token that may write an item but not list them still gets the result of its mutation.
    fn authorize_shown(&self, item: &Item) -> Result<Permit> {
        let viewing = self.authorize_viewing(item.id.kind, item.workspace);
        viewing.or_else(|refusal| self.authorize_change(item).map_err(|_| refusal))
    }
}

impl Edit {
    pub async fn create_defined(&mut self, new: NewDefinition) -> Result<Item> {
        let NewItem { kind, place, .. } = new.item;
        let permit = self.attempt_new(&format!("create{kind}"), kind, place.workspace)?;
        let item = self.draft(new.item, Details::Version(1))?;
        self.save_defined(&permit, item, Document::parse("definition", &new.definition)?).await
    }

    /// A new definition makes a new version; a new name, description or project does not.
    pub async fn update_defined(&mut self, id: ItemId, update: DefinitionUpdate) -> Result<Item> {
        let (permit, mut item) = self.open_item(&format!("update{}", id.kind), id).await?;
        let version = item.version()?;
        if update.expected_version.is_some_and(|expected| expected != version) {
            let message = format!(
                "This {} is at version {version} now. Reload it and try again.",
                id.kind.noun()
            );
            return Err(Error::conflict("expectedVersion", message));
        }
        update.relabel.apply(&mut item.name, &mut item.description)?;
        item.within = update.within.unwrap_or(item.within);
        match update.definition {
            None => self.save_item(&permit, item).await,
            Some(None) => Err(Error::bad_input("definition", "`definition` cannot be cleared.")),
            Some(Some(definition)) => {
                item.details = Details::Version(version + 1);
                self.save_defined(&permit, item, Document::parse("definition", &definition)?).await
            }
        }
    }

    pub(super) async fn save_defined(
        &mut self,
        permit: &Permit,
        item: Item,
        definition: Document,
    ) -> Result<Item> {
        let item = self.save_item(permit, item).await?;
        let (created_by, created_at) = (self.viewer_id(), self.now);
        let version = Version { number: item.version()?, definition, created_by, created_at };
        self.tx().await?.insert_version(permit, &item, version).await?;
        Ok(item)
    }

    pub(super) async fn read_definition(
        &mut self,
        permit: Permit,
        item: &Item,
        number: i32,
    ) -> Result<Document> {
        let wanted = vec![(PermittedItem::new(permit, item), number)];
        let found = self.tx().await?.read().find_versions(wanted).await?.pop().flatten();
        Ok(found.ok_or_else(|| Error::not_found("version").about("version"))?.definition)
    }
}
