//! Hands a letter to the mail server.

use std::str::FromStr;
use std::time::Duration;

use lettre::message::header::ContentType;
use lettre::message::{Mailbox, Message};
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::extension::ClientId;
use lettre::{Address, AsyncSmtpTransport, AsyncTransport, Tokio1Executor};
use percent_encoding::percent_decode_str;
use secrecy::{ExposeSecret, SecretString};
use tokio::sync::Notify;
use url::Url;

use super::letter::Letter;
use crate::domain::MailId;

/// For one whole letter.
pub const SEND_WAIT: Duration = Duration::from_secs(25);

type Transport = AsyncSmtpTransport<Tokio1Executor>;

#[derive(Clone, Copy, Debug)]
enum Encryption {
    FromTheStart,
    StartTls,
    Off,
}

/// Where the mail server is. It holds no password.
#[derive(Clone, Debug)]
pub struct MailServer {
    host: String,
    port: Option<u16>,
    user: Option<String>,
    encryption: Encryption,
}

impl FromStr for MailServer {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const ADVICE: &str = "write it like smtp://USER@HOST:587, smtps://USER@HOST:465 or, with \
            no encryption, smtp://HOST:25?tls=off";
        let url = Url::parse(text.trim()).map_err(|_| ADVICE)?;
        if url.password().is_some() {
            return Err("the password goes in GRANTLINE_SMTP_PASSWORD, not in the URL");
        }
        let encryption = match (url.scheme(), url.query()) {
            ("smtps", None) => Encryption::FromTheStart,
            ("smtp", None) => Encryption::StartTls,
            ("smtp", Some("tls=off")) => Encryption::Off,
            _ => return Err(ADVICE),
        };
        let host = url.host_str().ok_or(ADVICE)?.trim_matches(['[', ']']).to_owned();
        let user = percent_decode_str(url.username()).decode_utf8().map_err(|_| ADVICE)?;
        let user = Some(user.into_owned()).filter(|user| !user.is_empty());
        Ok(Self { host, port: url.port(), user, encryption })
    }
}

pub struct Mailer {
    transport: Transport,
    from: Mailbox,
    /// Wakes this process's sender when it has put something in the outbox.
    pub(in crate::service) wake_up: Notify,
}

pub enum Failure {
    /// The mail server will never take this letter.
    Final(String),
    Passing(String),
}

impl Mailer {
    /// Connects to nothing yet. The error is for the operator.
    pub fn new(
        server: MailServer,
        password: Option<SecretString>,
        from: Mailbox,
    ) -> Result<Self, String> {
        let MailServer { host, port, user, encryption } = server;
        let builder = match encryption {
            Encryption::FromTheStart => Transport::relay(&host),
            Encryption::StartTls => Transport::starttls_relay(&host),
            Encryption::Off => Ok(Transport::builder_dangerous(&host)),
        };
        let mut builder = builder
            .map_err(|cause| format!("cannot set up TLS: {cause}"))?
            .hello_name(ClientId::Domain(from.email.domain().to_owned()));
        if let Some(port) = port {
            builder = builder.port(port);
        }
        match (user, password) {
            (Some(user), Some(password)) => {
                let password = password.expose_secret().to_owned();
                builder = builder.credentials(Credentials::new(user, password));
            }
            (None, None) => {}
            _ => return Err("a user in the URL and GRANTLINE_SMTP_PASSWORD go together".into()),
        }
        Ok(Self { transport: builder.build(), from, wake_up: Notify::new() })
    }

    pub fn can_reach(email: &str) -> bool {
        email.parse::<Address>().is_ok()
    }

    /// The ID stays the same over retries, so that a mailbox can drop a second copy.
    pub(super) async fn send(&self, id: MailId, letter: Letter) -> Result<(), Failure> {
        let unfit = |cause: &dyn ToString| Failure::Final(cause.to_string());
        let message = Message::builder()
            .message_id(Some(format!("<{id}@{}>", self.from.email.domain())))
            .from(self.from.clone())
            .to(Mailbox::new(None, letter.to.parse().map_err(|cause| unfit(&cause))?))
            .subject(letter.subject)
            .header(ContentType::TEXT_PLAIN)
            .body(letter.text)
            .map_err(|cause| unfit(&cause))?;
        let cause = match tokio::time::timeout(SEND_WAIT, self.transport.send(message)).await {
            Ok(Ok(_)) => return Ok(()),
            Ok(Err(cause)) => cause,
            Err(_) => return Err(Failure::Passing("the mail server did not answer".into())),
        };
        // A filter's refusal may quote the link.
        let said = cause.to_string().replace(&letter.token, "…");
        // 55x is about the letter. Other refusals, such as a wrong password, can still be mended.
        let about_letter = cause.status().is_some_and(|code| code.to_string().starts_with("55"));
        Err(if about_letter { Failure::Final(said) } else { Failure::Passing(said) })
    }
}
