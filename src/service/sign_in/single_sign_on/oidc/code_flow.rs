//! The authorization code flow, with PKCE.

use openidconnect::core::{
    CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreGenderClaim, CoreProviderMetadata,
};
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet,
    EndpointNotSet, EndpointSet, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier,
    RedirectUrl, RequestTokenError, Scope, SubjectIdentifier, TokenResponse, UserInfoClaims,
};
use serde::{Deserialize, Serialize};

use super::claims::{Claims, Other, Person};
use super::{Providers, provider_failed, provider_refused, root_cause};
use crate::domain::{Error, IdentityProvider, Result, Timestamp};

type Client = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

/// A vault as its provider knows it.
pub struct Registration {
    pub provider: IdentityProvider,
    pub client_secret: Option<String>,
    pub redirect_uri: String,
}

/// The secrets that tie the provider's answer to one sign-in.
#[derive(Serialize, Deserialize)]
pub struct Challenge {
    nonce: Nonce,
    verifier: PkceCodeVerifier,
}

impl Registration {
    fn client(&self, metadata: &CoreProviderMetadata) -> Result<Client> {
        use CoreClientAuthMethod::{ClientSecretBasic, ClientSecretPost};
        let in_body = metadata.token_endpoint_auth_methods_supported().is_some_and(|methods| {
            methods.contains(&ClientSecretPost) && !methods.contains(&ClientSecretBasic)
        });
        let id = ClientId::new(self.provider.client_id.clone());
        let secret = self.client_secret.clone().map(ClientSecret::new);
        let redirect = RedirectUrl::new(self.redirect_uri.clone()).map_err(Error::internal)?;
        Ok(CoreClient::from_provider_metadata(metadata.clone(), id, secret)
            .set_redirect_uri(redirect)
            .set_auth_type(if in_body { AuthType::RequestBody } else { AuthType::BasicAuth }))
    }
}

impl Providers {
    /// Where to send the browser, the state with which it will return, and what to keep till then.
    pub async fn authorization(
        &self,
        registration: &Registration,
        now: Timestamp,
    ) -> Result<(String, String, Challenge)> {
        let provider = &registration.provider;
        let metadata = self.recall(&provider.issuer, now).await?;
        let client = registration.client(&metadata)?;
        let (pkce, verifier) = PkceCodeChallenge::new_random_sha256();
        let extra = provider.options.extra_scopes.iter().cloned();
        let scopes = ["email", "profile"].map(String::from).into_iter().chain(extra);
        let flow = CoreAuthenticationFlow::AuthorizationCode;
        let (url, state, nonce) = client
            .authorize_url(flow, CsrfToken::new_random, Nonce::new_random)
            .add_scopes(scopes.map(Scope::new))
            .set_pkce_challenge(pkce)
            .url();
        Ok((url.into(), state.into_secret(), Challenge { nonce, verifier }))
    }

    /// Trades the callback's code for the provider's word on who signed in.
    pub async fn redeem(
        &self,
        registration: &Registration,
        code: &str,
        Challenge { nonce, verifier }: Challenge,
        now: Timestamp,
    ) -> Result<Person> {
        let provider = &registration.provider;
        let metadata = self.discover(&provider.issuer).await?;
        let client = registration.client(&metadata)?;
        let exchange = client.exchange_code(AuthorizationCode::new(code.to_owned()));
        let exchange = exchange.map_err(provider_failed)?.set_pkce_verifier(verifier);
        let tokens = exchange.request_async(&self.http).await.map_err(|error| match error {
            RequestTokenError::ServerResponse(refusal) => provider_refused(refusal.error()),
            // The parser's own message may quote a token.
            RequestTokenError::Parse(fault, _) => {
                provider_failed(format_args!("its tokens are malformed at `{}`", fault.path()))
            }
            other => provider_failed(root_cause(&other)),
        })?;
        let id_token = tokens.id_token().ok_or_else(|| provider_failed("it sent no ID token"))?;
        let mut claims = Claims::verify(id_token, &metadata, &provider.client_id, &nonce, now)?;

        if claims.lack_something(&provider.options) && metadata.userinfo_endpoint().is_some() {
            let subject = SubjectIdentifier::new(claims.subject()?);
            let request = client.user_info(tokens.access_token().clone(), Some(subject));
            let answer = request.map_err(provider_failed)?.request_async(&self.http).await;
            let info: UserInfoClaims<Other, CoreGenderClaim> = answer.map_err(|error| {
                provider_failed(format_args!("its user info failed: {}", root_cause(&error)))
            })?;
            claims.complete_with(Claims::of(&info)?);
        }
        claims.person(&provider.options)
    }
}
