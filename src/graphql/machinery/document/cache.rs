//! Checked documents by their text. Clients send the same few again and again.

use std::sync::Arc;

use async_graphql::ServerResult;
use async_graphql::parser::types::OperationType;
use async_graphql::registry::Registry;
use quick_cache::Weighter;
use quick_cache::sync::Cache;

use super::Document;

const CAPACITY_BYTES: u64 = 16 << 20;
const EXPECTED_DOCUMENTS: usize = 1000;

/// A cache that is bounded by an estimate of its memory.
pub struct Documents(Cache<String, Arc<Document>, EstimatedBytes>);

impl Documents {
    /// An empty cache.
    pub fn new() -> Self {
        Self(Cache::with_weighter(EXPECTED_DOCUMENTS, CAPACITY_BYTES, EstimatedBytes))
    }

    /// The checked form of `text`, or the first thing wrong with it.
    pub fn get(&self, registry: &Registry, text: &str) -> ServerResult<Arc<Document>> {
        if let Some(document) = self.0.get(text) {
            return Ok(document);
        }
        let document = Arc::new(Document::check(registry, text)?);
        if !may_hold_secret(text, &document) {
            self.0.insert(text.to_owned(), document.clone());
        }
        Ok(document)
    }
}

/// A string written into a mutation may be a password, which should not outlive its request.
fn may_hold_secret(text: &str, document: &Document) -> bool {
    let mut kinds = document.operations.iter().map(|operation| operation.definition.node.ty);
    text.contains('"') && kinds.any(|kind| kind == OperationType::Mutation)
}

#[derive(Clone)]
struct EstimatedBytes;

impl Weighter<String, Arc<Document>> for EstimatedBytes {
    fn weight(&self, text: &String, document: &Arc<Document>) -> u64 {
        (1024 + 16 * text.len() + 512 * document.expanded) as u64
    }
}
