//! Passwords, sessions, API tokens, second factors and single sign-on.

pub(super) mod api_token;
pub(super) mod cookie_jar;
pub(super) mod password;
mod policy;
mod second_factor;
pub(super) mod session;
mod single_sign_on;

use async_graphql::MergedObject;

pub use policy::IdentityQuery;
pub use second_factor::SignInMethodsObject;

#[derive(Default, MergedObject)]
pub struct IdentityMutation(
    second_factor::SecondFactorMutation,
    policy::SettingsMutation,
    single_sign_on::ProviderMutation,
);
