//! A table behaves as a `HashMap`, also while it splits and shares its shards with clones.

use std::collections::HashMap;

use itertools::{Itertools, assert_equal};

use crate::authz::table::Table;
use crate::domain::random::cases;

#[test]
fn a_table_and_its_clones_each_behave_as_a_hash_map() {
    cases(6, |rng| {
        let keys = rng.u32(1..3_000);
        let mut pairs = vec![(Table::<String, u32>::default(), HashMap::new())];
        for step in 0..6_000 {
            // Mostly the newest, so that it grows through several splits.
            let index = if rng.u8(..4) == 0 { rng.usize(..pairs.len()) } else { pairs.len() - 1 };
            let ((table, map), key) = (&mut pairs[index], rng.u32(..keys).to_string());
            match rng.u8(..6) {
                0 => assert_eq!(table.remove(&key), map.remove(&key)),
                1 => {
                    let replace = |value: &mut u32| std::mem::replace(value, step);
                    assert_eq!(table.get_mut(&key).map(replace), map.get_mut(&key).map(replace));
                }
                _ => {
                    table.insert(key.clone(), step);
                    map.insert(key, step);
                }
            }
            assert_eq!(table.len(), map.len());
            if step % 1_000 == 50 {
                pairs.push(pairs[pairs.len() - 1].clone());
            }
        }
        for (table, map) in &pairs {
            assert_equal(table.values().sorted(), map.values().sorted());
            for key in (0..keys).map(|key| key.to_string()) {
                assert_eq!(table.get(key.as_str()), map.get(&key), "{key}");
            }
        }
    });
}
