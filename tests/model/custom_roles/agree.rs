//! Checks, evaluations, searches and exports give what the model gives.

use fastrand::Rng;
use serde_json::{Value, json};

use super::decide::{Question, built_in};
use super::naive::{Model, Place, Scope, User};
use super::questions::{actions, question, spell};
use super::world::World;
use crate::support::{Client, text};

const CHECKS: &str = "query($inputs: [CheckInput!]!) { checks(inputs: $inputs) { allowed } }";

/// Reads small pages to their end.
async fn search(client: &Client, gap: &str, mut asked: Value) -> Vec<String> {
    let (member, mut found) = (if gap == "action" { "name" } else { "id" }, Vec::new());
    asked[gap].as_object_mut().unwrap().remove(member);
    asked["page"] = json!({ "limit": if gap == "action" { 100 } else { 3 } });
    loop {
        let page = client.ask(&format!("search/{gap}"), &asked).await.answer();
        found.extend(page["results"].as_array().unwrap().iter().map(|one| text(&one[member])));
        match page["page"]["next_token"].as_str().unwrap_or_default() {
            "" => return found,
            token => asked["page"]["token"] = json!(token),
        }
    }
}

/// What a search could find, each with the question that decides whether it does.
fn candidates(model: &Model, gap: &str, asked: &Question) -> Vec<(String, Question)> {
    let at = |id: &str, place| (id.to_owned(), Question { place, ..asked.clone() });
    match (gap, &asked.place) {
        ("subject", place) => Vec::from_iter(model.users.iter().map(|user| {
            let key = user.key.filter(|_| matches!(place, Place::Resource(_)));
            (key.unwrap_or(&user.id).to_owned(), Question { user: user.clone(), ..asked.clone() })
        })),
        ("action", place) => Vec::from_iter(
            actions(model, place)
                .into_iter()
                .map(|action| (action.to_owned(), Question { action, ..asked.clone() })),
        ),
        (_, Place::Resource((kind, _))) => {
            let names = model.resources.keys().filter(|name| name.0 == *kind);
            names.map(|name| at(name.1, Place::Resource(*name))).collect()
        }
        _ => model.workspaces.iter().map(|id| at(id, Place::Workspace(id.clone()))).collect(),
    }
}

impl World {
    pub async fn agree(&mut self) {
        let (admin, mut seen) = (self.server.admin(), Vec::new());
        let mut asker = Asker { rng: &mut self.rng, model: &self.model, seen: &mut seen };
        let (everyone, whole) = (&self.model.users, Scope::default());
        asker.ask(admin, everyone, &whole, 150).await;
        for gap in ["subject", "resource", "action"].repeat(5) {
            asker.search(admin, everyone, &whole, gap).await;
        }
        for token in &self.model.tokens {
            let owner = Vec::from_iter(everyone.iter().filter(|it| it.id == token.user).cloned());
            let client = admin.with_token(&token.secret);
            asker.ask(&client, &owner, &token.scope, 20).await;
            asker.search(&client, &owner, &token.scope, "action").await;
        }
        seen.into_iter().for_each(|what| self.note(what));
    }

    pub async fn apply_own_export(&mut self) {
        let admin = self.server.admin();
        let format = if self.rng.bool() { "YAML" } else { "JSON" };
        let file = text(&admin.query(&format!("{{ accessFile(format: {format}) }}")).await.ok());
        let input = json!({ "document": file, "prune": self.rng.bool() });
        let reply =
            admin.mutate("applyAccess", input, "changeCount preview { edits { text } }").await;
        assert!(reply.body["data"]["applyAccess"]["changeCount"] == 0, "{file}\n{}", reply.body);
    }
}

struct Asker<'a> {
    rng: &'a mut Rng,
    model: &'a Model,
    seen: &'a mut Vec<String>,
}

impl Asker<'_> {
    fn question(&mut self, about: &[User]) -> Question {
        let user = self.rng.choice(about).unwrap();
        question(self.rng, self.model, user)
    }

    async fn ask(&mut self, client: &Client, about: &[User], scope: &Scope, count: usize) {
        let questions: Vec<_> = (0..count).map(|_| self.question(about)).collect();
        let (inputs, items): (Vec<_>, Vec<_>) =
            questions.iter().map(|it| spell(self.rng, it)).unzip();
        let checks = client.send(CHECKS, json!({ "inputs": inputs })).await.ok();
        let batch = client.ask("evaluations", &json!({ "evaluations": items })).await.answer();
        for (index, asked) in questions.iter().enumerate() {
            let verdict = self.model.decide(asked, scope);
            let answers = [&checks[index]["allowed"], &batch["evaluations"][index]["decision"]];
            assert!(
                answers.iter().all(|answer| **answer == verdict.is_ok()),
                "{answers:?} and not {verdict:?} for {} with {scope:?}\n{:?}",
                items[index],
                self.model
            );
            self.seen.push(match verdict {
                Ok(why) => format!("allowed: {why}"),
                Err(why) => format!("denied: {why}"),
            });
        }
    }

    async fn search(&mut self, client: &Client, about: &[User], scope: &Scope, gap: &str) {
        let mut asked = self.question(about);
        while gap == "resource" && asked.place == Place::Vault {
            asked = self.question(about);
        }
        let mut body = spell(self.rng, &asked).1;
        body["subject"]["type"] = json!("user");
        let (mut found, all) =
            (search(client, gap, body.clone()).await, candidates(self.model, gap, &asked));
        if !matches!(asked.place, Place::Resource(_)) {
            // The other built-in permissions are the first model's business.
            found.retain(|name| built_in(name).is_none() || all.iter().any(|it| it.0 == *name));
        }
        let mut expected = Vec::new();
        for (name, asked) in all {
            let is_found = self.model.decide(&asked, scope).is_ok();
            self.seen
                .push(format!("{}: {gap} search", if is_found { "allowed" } else { "denied" }));
            expected.extend(is_found.then_some(name));
        }
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{gap} search for {body} with {scope:?}\n{:?}", self.model);
    }
}
