//! What the server tells the outside world.

mod mail;
