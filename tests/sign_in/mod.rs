//! Passwords, sessions, API tokens, second factors and single sign-on.

mod api_token;
mod login;
mod passwords;
mod second_factor;
mod single_sign_on;
mod throttling;
