//! Whether the database is still the one that was opened, and takes writes.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::{fs, io};

use super::Store;
use crate::domain::{Digest, Error, Result, Timestamp};

/// An SQLite file. Connections stay with it when another file takes its name.
pub(super) struct OpenFile {
    path: PathBuf,
    identity: u64,
}

impl OpenFile {
    pub fn at(path: &Path) -> io::Result<Self> {
        Ok(Self { path: std::path::absolute(path)?, identity: identity(path)? })
    }
}

#[cfg(unix)]
fn identity(path: &Path) -> io::Result<u64> {
    fs::metadata(path).map(|facts| std::os::unix::fs::MetadataExt::ino(&facts))
}

/// Windows does not let a file that is open be replaced.
#[cfg(not(unix))]
fn identity(path: &Path) -> io::Result<u64> {
    fs::metadata(path).map(|_| 0)
}

impl Store {
    /// Opening the new file instead could mix the old one's write-ahead log into it.
    pub(super) fn check_file(&self) -> Result<()> {
        match &self.file {
            Some(file) if identity(&file.path).ok() != Some(file.identity) => {
                Err(Error::unavailable("the SQLite file was moved or replaced; restart the server"))
            }
            _ => Ok(()),
        }
    }

    /// Writes only after a write was refused, so that a probe does not queue behind a long one.
    pub async fn check_writable(&self, now: Timestamp) -> Result<()> {
        self.check_file()?;
        let link = self.link();
        if link.refused_a_write.load(Ordering::Relaxed) {
            // A count that has run out already, which the next sweep removes.
            self.count_failure(Digest::of(&format!("readiness {now}")), now, now).await?;
            link.refused_a_write.store(false, Ordering::Relaxed);
        }
        Ok(())
    }
}
