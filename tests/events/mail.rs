//! Invitations and reset links by mail.

use std::path::PathBuf;

use serde_json::json;

use crate::support::{
    ADMIN_EMAIL, Client, Installation, Mail, Mailbox, PASSWORD, Process, Reply, TestServer,
    eventually, finish,
};

async fn mailing() -> (TestServer, Mailbox) {
    let mailbox = Mailbox::start().await;
    (TestServer::start_with(&mailbox.flags()).await, mailbox)
}

async fn invite(client: &Client, email: &str) -> bool {
    client.mutate("inviteUser", json!({ "email": email }), "mailed").await.ok()["mailed"] == true
}

async fn forgot(client: &Client, email: &str) -> Reply {
    client.anonymous().mutate("forgotPassword", json!({ "email": email }), "__typename").await
}

#[tokio::test]
async fn an_invitation_arrives_with_names_as_text() {
    let (server, mailbox) = mailing().await;
    let (admin, name) = (server.admin(), "<b>Zoë</b> Bcc: x@example.com");
    admin.mutate("updateProfile", json!({ "name": name }), "__typename").await.ok();
    admin.mutate("updateVault", json!({ "name": "Acme & <i>Co</i>" }), "__typename").await.ok();
    let quiet = json!({ "email": "bo@example.com", "sendMail": false });
    assert_eq!(admin.mutate("inviteUser", quiet, "mailed").await.ok()["mailed"], false);
    assert!(invite(admin, "ann@example.com").await);

    let mail = mailbox.mail(1).await;
    assert_eq!(
        ["To", "Subject", "Content-Type", "Bcc"].map(|name| mail.header(name)),
        ["ann@example.com", "You are invited to Acme & <i>Co</i>", "text/plain; charset=utf-8", ""]
    );
    assert!(mail.text.starts_with(name), "{mail:?}");
    assert_eq!(
        admin.accept_invitation(mail.token()).await.ok()["user"]["email"],
        "ann@example.com"
    );
}

#[tokio::test]
async fn without_a_mail_server_the_admin_copies_the_link() {
    let server = TestServer::start().await;
    assert!(!invite(server.admin(), "ann@example.com").await);
    let refused = forgot(server.admin(), ADMIN_EMAIL).await;
    assert!(refused.code() == "FORBIDDEN" && refused.message().contains("sends no mail"));
    let options = server.anonymous().query("{ signInOptions { forgotPassword } }").await.ok();
    assert_eq!(options["forgotPassword"], false);
}

#[tokio::test]
async fn mail_waits_out_a_failure_and_a_restart_unless_its_link_was_withdrawn() {
    let (server, mailbox) = mailing().await;
    mailbox.post().refusal = Some("451 try later");
    let admin = server.admin().clone();
    let withdrawn =
        admin.create("inviteUser", json!({ "email": "bo@example.com" }), "invitation").await;
    eventually("an attempt", async || mailbox.post().refused == 1).await;
    assert!(invite(&admin, "ann@example.com").await);
    eventually("another", async || mailbox.post().refused == 2).await;
    admin.act_on("revokeInvitation", &withdrawn).await.ok();

    let replicas =
        [server.replica_with(&mailbox.flags()).await, server.replica_with(&mailbox.flags()).await];
    server.server.stop().await.unwrap();
    mailbox.post().refusal = None;
    replicas[0].advance(15 * 60);
    assert_eq!(mailbox.mail(1).await.header("To"), "ann@example.com");
    invite(replicas[1].admin(), "cy@example.com").await;
    assert_eq!(mailbox.mail(2).await.header("To"), "cy@example.com");
}

#[tokio::test]
async fn mail_to_no_such_mailbox_is_not_tried_again() {
    let (server, mailbox) = mailing().await;
    mailbox.post().refusal = Some("550 no such mailbox");
    invite(server.admin(), "typo@example.com").await;
    eventually("an attempt", async || mailbox.post().refused == 1).await;
    mailbox.post().refusal = None;
    server.advance(15 * 60);
    invite(server.admin(), "ann@example.com").await;
    assert_eq!(mailbox.mail(1).await.header("To"), "ann@example.com");
}

#[tokio::test]
async fn a_forgotten_password_gets_one_answer_and_only_an_active_user_gets_mail() {
    let (server, mailbox) = mailing().await;
    let admin = server.admin();
    admin.create_user("Kate").await;
    admin.act_on("deactivateUser", &admin.create_user("Gone").await).await.ok();
    let unknown = forgot(admin, "nobody@example.com").await;
    for email in ["gone@example.com", "\u{212A}ATE@example.com"] {
        assert_eq!(forgot(admin, email).await.body, unknown.body);
    }
    let mail = mailbox.mail(1).await;
    assert_eq!(mail.header("To"), "kate@example.com");
    admin.reset_password(mail.token(), PASSWORD).await.ok();
    admin.login("kate@example.com", PASSWORD).await.ok();

    forgot(admin, "kate@example.com").await.ok();
    let mail = mailbox.mail(2).await;
    server.advance(60 * 60);
    assert_eq!(admin.reset_password(mail.token(), PASSWORD).await.code(), "EXPIRED");
}

#[tokio::test]
async fn a_stranger_can_neither_flood_a_mailbox_nor_cancel_the_last_link() {
    let (server, mailbox) = mailing().await;
    let admin = server.admin();
    for name in ["Ann", "Last"] {
        admin.create_user(name).await;
    }
    for number in 1..=3 {
        forgot(admin, "ann@example.com").await.ok();
        mailbox.mail(number).await;
    }
    let recovery = server.recover(&[ADMIN_EMAIL]).await;
    for email in ["ann@example.com", ADMIN_EMAIL, "last@example.com"] {
        forgot(admin, email).await.ok();
    }
    assert_eq!(mailbox.mail(4).await.header("To"), "last@example.com");
    for token in [mailbox.mail(3).await.token(), &recovery] {
        admin.reset_password(token, PASSWORD).await.ok();
    }
    for _ in 6..30 {
        forgot(admin, "nobody@example.com").await.ok();
    }
    assert_eq!(forgot(admin, "nobody@example.com").await.code(), "RATE_LIMITED");
}

#[tokio::test]
async fn the_password_goes_to_the_mail_server_and_nothing_goes_unencrypted_unasked() {
    let (installation, mailbox) = (Installation::new().await, Mailbox::start().await);
    let serve = |url: &str| {
        let mut command = installation.database.grantline(&["--mail-from", "a@example.com"]);
        command.env("GRANTLINE_SMTP_URL", url).env("GRANTLINE_SMTP_PASSWORD", "hunter2");
        command
    };
    let refused = finish(&mut serve(&mailbox.url.replace("//", "//me:hunter2@")), "").await;
    refused.fails_with("not in the URL");
    assert!(!refused.stderr.contains("hunter2"));

    let url = mailbox.url.replace("//", "//me%40example.com@");
    let strict = Process::start(&mut serve(url.trim_end_matches("?tls=off"))).await;
    assert!(invite(&installation.admin(&strict), "bo@example.com").await);
    eventually("a failure", async || strict.log().contains("STARTTLS")).await;
    assert!(mailbox.post().credentials.is_empty() && mailbox.post().delivered.is_empty());

    let plain = Process::start(&mut serve(&url)).await;
    strict.stop().await.ok();
    invite(&installation.admin(&plain), "ann@example.com").await;
    mailbox.mail(1).await;
    assert_eq!(mailbox.post().credentials, b"\0me@example.com\0hunter2");
}

#[tokio::test]
#[ignore = "needs aiosmtpd, which .ci/steps/65-identity.sh starts"]
async fn aiosmtpd_takes_mail_over_tls_from_a_server_that_trusts_it() {
    let folder = PathBuf::from(std::env::var_os("GRANTLINE_TEST_SMTP_FOLDER").unwrap());
    let url = std::env::var("GRANTLINE_TEST_SMTP_URL").unwrap();
    let flags = ["--smtp-url", &url, "--mail-from", "access@example.com"];
    let installation = Installation::new().await;
    let (doubting, admin) = installation.serve(&flags).await;
    assert!(invite(&admin, "bo@example.com").await);
    eventually("a refusal of the certificate", async || doubting.log().contains("certificate"))
        .await;
    doubting.stop().await.ok();

    let mut command = installation.database.grantline(&flags);
    let trusting =
        Process::start(command.env("SSL_CERT_FILE", folder.join("certificate.pem"))).await;
    let admin = installation.admin(&trusting);
    assert!(invite(&admin, "ann@example.com").await);
    let inbox = || folder.join("mail/new").read_dir().unwrap().flatten();
    eventually("a mail arrives", async || inbox().count() > 0).await;
    let mail = Mail::parse(&std::fs::read_to_string(inbox().next().unwrap().path()).unwrap());
    assert_eq!(
        admin.accept_invitation(mail.token()).await.ok()["user"]["email"],
        mail.header("To")
    );
}
