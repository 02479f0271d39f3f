//! `grantline rotate-key`.

use std::fs;
use std::path::Path;

use super::database::{self, DatabaseArgs, KEY_VARIABLE, configured_key};
use super::failure::{Outcome, print};
use super::{key_file, secret};
use crate::domain::Clock;

pub const NEW_KEY_VARIABLE: &str = "GRANTLINE_NEW_SECRET_KEY";

pub async fn run(args: DatabaseArgs) -> Outcome {
    let (url, key) = (args.existing_url()?, configured_key()?);
    let file = url.file().filter(|_| key.is_none()).map(key_file::of);
    let (store, keys) = database::open(&url, key).await?;
    let new_key = match (&file, secret::from_environment(NEW_KEY_VARIABLE)?) {
        // On disk before the database depends on it.
        (Some(file), None) => key_file::read_or_make(&key_file::next(file))?,
        (None, Some(new_key)) => {
            secret::check_length(&new_key, NEW_KEY_VARIABLE)?;
            new_key
        }
        (Some(file), Some(_)) => {
            let advice =
                format!("or set {KEY_VARIABLE}_FILE={} to move on from it", file.display());
            return Err(format!("the key is in a file: unset {NEW_KEY_VARIABLE}, {advice}").into());
        }
        (None, None) => return Err(format!("set {NEW_KEY_VARIABLE} to the new key").into()),
    };
    let count = keys.rotate(&store, &new_key, &Clock::default()).await?;
    store.close().await?;
    print(format_args!("Rotated the key, and encrypted {count} stored secrets anew."))?;
    match file {
        Some(file) => replace(&file, keys.id()),
        None => print(format_args!("Restart every server with the new key in {KEY_VARIABLE}.")),
    }
}

fn replace(file: &Path, old_id: &str) -> Outcome {
    let (old, next) = (file.with_added_extension(old_id), key_file::next(file));
    let replaced = fs::copy(file, &old).and_then(|_| fs::rename(&next, file));
    let (file, old, next) = (file.display(), old.display(), next.display());
    replaced.map_err(|cause| format!("the new key is in {next}; move it to {file} ({cause})"))?;
    print(format_args!(
        "The new key is in {file}: save it, and restart the server.\nEarlier backups need the old one, which is in {old}."
    ))
}
