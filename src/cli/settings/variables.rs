//! Names the variable behind a setting that is wrong or misspelt.

use std::collections::BTreeSet;
use std::env;

use clap::error::{ContextKind, ContextValue};
use clap::{Arg, Command};

use super::secret;
use crate::cli::failure::Outcome;

/// Two slips of the finger. Anything further off may be another program's, as the variables are
/// that Kubernetes makes for a service named grantline.
const NEAR_MISS: usize = 2;

fn variables(command: &Command) -> Vec<(&Arg, &str)> {
    let own = command.get_arguments().filter_map(|arg| Some((arg, arg.get_env()?.to_str()?)));
    own.chain(command.get_subcommands().flat_map(variables)).collect()
}

/// clap names only the flag, even when the value came from its variable.
pub fn name_variable(mut error: clap::Error, command: &Command) -> clap::Error {
    let text = |kind| error.get(kind).map(ContextValue::to_string).unwrap_or_default();
    let (flag, value) = (text(ContextKind::InvalidArg), text(ContextKind::InvalidValue));
    let flag = flag.split(' ').next().unwrap_or_default();
    let typed = env::args_os().any(|word| word.to_string_lossy().split('=').next() == Some(flag));
    let source = variables(command).into_iter().find(|(arg, variable)| {
        !typed
            && arg.get_long() == flag.strip_prefix("--")
            && env::var(variable).is_ok_and(|set| set.contains(&value))
    });
    if let Some((_, variable)) = source {
        error.insert(ContextKind::InvalidArg, ContextValue::String(variable.to_owned()));
    }
    error
}

/// A misspelt `GRANTLINE_DATABASE_URL` would otherwise start an empty server. Returns the other
/// unknown variables that have our prefix.
pub fn refuse_misspelt(command: &Command) -> Outcome<Vec<String>> {
    let flags = variables(command).into_iter().map(|(_, variable)| variable.to_owned());
    let secrets =
        secret::VARIABLES.iter().flat_map(|name| [name.to_string(), format!("{name}_FILE")]);
    let known: BTreeSet<String> = flags.chain(secrets).chain(["GRANTLINE_LOG".into()]).collect();
    let set = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let mut unknown: Vec<String> = set.filter(|name| !known.contains(name)).collect();
    for name in &unknown {
        let distance = |meant: &&String| strsim::damerau_levenshtein(meant, name);
        // Short names are all near one another.
        let is_near = |meant: &&String| distance(meant) <= NEAR_MISS.min(meant.len() / 8);
        if let Some(meant) = known.iter().min_by_key(distance).filter(is_near) {
            return Err(format!("{name} is not a setting; did you mean {meant}?").into());
        }
    }
    unknown.retain(|name| name.starts_with("GRANTLINE_"));
    Ok(unknown)
}
