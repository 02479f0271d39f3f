//! A GraphQL client over real HTTP.

use std::net::IpAddr;

use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    pub url: String,
    pub token: Option<String>,
    pub vault: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub status: u16,
    pub body: Value,
}

fn http() -> reqwest::ClientBuilder {
    // No test speaks TLS, and loading the system's certificates is slow.
    reqwest::Client::builder()
        .no_proxy()
        .tls_certs_only([])
        .redirect(reqwest::redirect::Policy::none())
}

impl Client {
    pub fn new(url: &str) -> Self {
        Self { http: http().build().unwrap(), url: url.to_owned(), token: None, vault: None }
    }

    /// Sends the header `Grantline-Vault`.
    pub fn in_vault(&self, slug: &str) -> Self {
        Self { vault: Some(slug.to_owned()), ..self.clone() }
    }

    pub fn with_token(&self, token: &str) -> Self {
        Self { token: Some(token.to_owned()), ..self.clone() }
    }

    pub fn anonymous(&self) -> Self {
        Self { token: None, ..self.clone() }
    }

    /// The same credential against another server.
    pub fn at(&self, url: &str) -> Self {
        Self { url: url.to_owned(), ..self.clone() }
    }

    /// Connects from 127.0.0.`host`.
    pub fn via_address(&self, host: u8) -> Self {
        let http = http().local_address(IpAddr::from([127, 0, 0, host])).build().unwrap();
        Self { http, ..self.clone() }
    }

    /// Any request, with this client's credential.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.http.request(method, format!("{}{path}", self.url));
        let request =
            self.vault.iter().fold(request, |it, slug| it.header("Grantline-Vault", slug));
        match &self.token {
            Some(token) => request.bearer_auth(token),
            None => request,
        }
    }

    pub async fn send(&self, query: &str, variables: Value) -> Reply {
        let body = json!({ "query": query, "variables": variables });
        let response = self.request(Method::POST, "/graphql").json(&body).send().await.unwrap();
        Reply { status: response.status().as_u16(), body: response.json().await.unwrap() }
    }

    pub async fn query(&self, query: &str) -> Reply {
        self.send(query, json!({})).await
    }

    /// Runs the mutation `name` with `input`, whose type is named as the schema names it.
    pub async fn mutate(&self, name: &str, input: Value, selection: &str) -> Reply {
        let kind = input_type(name);
        let query =
            format!("mutation($input: {kind}) {{ {name}(input: $input) {{ {selection} }} }}");
        self.send(&query, json!({ "input": input })).await
    }
}

fn input_type(mutation: &str) -> &'static str {
    let schema = include_str!("../../schema.graphql");
    let mutations = schema.split_once("type Mutation {").unwrap().1;
    let field = mutations.split_once(&format!("\t{mutation}(")).expect("no such mutation").1;
    let kind = field.split_once("input: ").unwrap().1;
    &kind[..=kind.find('!').unwrap()]
}

impl Reply {
    /// The data of an answer that has no errors.
    #[track_caller]
    pub fn data(&self) -> Value {
        assert!(self.body.get("errors").is_none(), "{:#}", self.body);
        self.body["data"].clone()
    }

    /// The value of the one root field, in an answer that has no errors.
    #[track_caller]
    pub fn ok(&self) -> Value {
        self.data().as_object().unwrap().values().next().unwrap().clone()
    }

    /// The first error's code, or "OK".
    #[track_caller]
    pub fn code(&self) -> &str {
        match self.body.get("errors") {
            Some(errors) => errors[0]["extensions"]["code"].as_str().expect("an error has no code"),
            None => "OK",
        }
    }

    /// The input field that the first error names.
    pub fn field(&self) -> &str {
        self.body["errors"][0]["extensions"]["field"].as_str().unwrap_or_default()
    }

    pub fn message(&self) -> &str {
        self.body["errors"][0]["message"].as_str().unwrap_or_default()
    }
}
