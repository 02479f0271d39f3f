use serde_json::{Value, json};

use super::{Scene, apply, invoice, scene};
use crate::support::authzen::question;
use crate::support::{Client, text};

const MORE: &str = "version: 2
workspaces:
  - name: Ledger
    resources:
      - {type: invoice, id: a, properties: {author: u-18, total: 5}}
      - {type: invoice, id: b, properties: {author: u-19, total: 50000}}
      - {type: receipt, id: a}
  - name: Other
    grants: [{user: root@example.com, role: owner}, {user: bo@example.com, role: approver}]
    resources:
      - {type: invoice, id: c, properties: {author: u-17, total: 5}, grants: [{user: ann@example.com, role: clerk}]}
";
const KEYS: [&str; 3] = ["u-17", "u-18", "u-19"];
const INVOICES: [&str; 4] = ["2027-014", "a", "b", "c"];
const ACTIONS: [&str; 3] = ["invoice:approve", "invoice:draft", "invoice:view"];

/// Reads pages of two to their end.
async fn search(client: &Client, gap: &str, mut asked: Value) -> Vec<String> {
    let (member, mut found) = (if gap == "action" { "name" } else { "id" }, Vec::new());
    asked[gap].as_object_mut().unwrap().remove(member);
    asked["page"] = json!({ "limit": 2 });
    loop {
        let page = client.ask(&format!("search/{gap}"), &asked).await.answer();
        found.extend(page["results"].as_array().unwrap().iter().map(|one| text(&one[member])));
        match page["page"]["next_token"].as_str().unwrap_or_default() {
            "" => break,
            token => asked["page"]["token"] = json!(token),
        }
    }
    found.sort();
    found
}

#[tokio::test]
async fn each_search_finds_what_single_questions_allow_and_names_users_by_key() {
    let Scene { admin, .. } = &scene().await;
    apply(admin, MORE).await.ok();
    let users = [&KEYS[..], &[&admin.id]].concat();
    let mut allowed = Vec::new();
    for user in &users {
        for (action, id) in ACTIONS.iter().flat_map(|action| INVOICES.map(|id| (*action, id))) {
            if admin.decides(&question(user, action, &invoice(id))).await {
                allowed.push([*user, action, id]);
            }
        }
    }
    assert_eq!(allowed.len(), 21);
    for asked in &allowed {
        for (place, gap) in ["subject", "action", "resource"].into_iter().enumerate() {
            let fits = |other: &&[&str; 3]| (0..3).all(|at| at == place || other[at] == asked[at]);
            let expected: Vec<_> = allowed.iter().filter(fits).map(|other| other[place]).collect();
            let found = search(admin, gap, question(asked[0], asked[1], &invoice(asked[2]))).await;
            assert_eq!(found, expected, "{gap} of {asked:?}");
        }
    }
}
