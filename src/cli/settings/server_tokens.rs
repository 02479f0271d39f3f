//! The tokens of the operator and the decider.

use secrecy::ExposeSecret;

use super::secret::{self, DECIDER_VARIABLE, OPERATOR_VARIABLE};
use crate::cli::failure::Outcome;
use crate::domain::ServerAccount;
use crate::service::ServerTokens;

/// A variable may hold several, separated by commas or white space, so that one can be rotated.
pub fn from_environment() -> Outcome<ServerTokens> {
    let mut tokens = ServerTokens::default();
    for (account, variable) in
        [(ServerAccount::Operator, OPERATOR_VARIABLE), (ServerAccount::Decider, DECIDER_VARIABLE)]
    {
        let Some(list) = secret::from_environment(variable)? else { continue };
        let listed = list.expose_secret().split(|c: char| c == ',' || c.is_whitespace());
        for token in listed.filter(|token| !token.is_empty()) {
            secret::check_length(&token.into(), &format!("each token in {variable}"))?;
            if !token.is_ascii() {
                return Err(
                    format!("{variable} must be ASCII, since it is sent in a header").into()
                );
            }
            if tokens.account_of(token).is_some_and(|other| other != account) {
                return Err(
                    format!("{OPERATOR_VARIABLE} and {DECIDER_VARIABLE} must differ").into()
                );
            }
            tokens.add(account, token);
        }
    }
    Ok(tokens)
}
