use serde_json::json;

use super::{SAMPLE, apply, export};
use crate::support::TestServer;

#[tokio::test]
async fn every_problem_comes_at_once_with_its_line_and_a_suggestion() {
    let server = TestServer::start().await;
    let file = "version: 1
users:
  - {email: ann@example.com, role: membr}
  - {email: ANN@example.com}
  - {email: not an address}
teams:
  - {name: Red, membres: []}
workspaces:
  - name: Recon
    grants:
      - {user: ann@exmple.com, role: owner}
      - {team: Rde, role: wrte, expires: 1/3/2027}
";
    let before = export(server.admin()).await;
    let reply = apply(server.admin(), file).await;
    assert_eq!((reply.code(), reply.field()), ("BAD_USER_INPUT", "document"));
    let problems = reply.body["errors"][0]["extensions"]["problems"].as_array().unwrap();
    let expected = [
        (3, r#"Did you mean "member"?"#),
        (4, "listed already, in line 3"),
        (5, "`email`"),
        (7, r#"Did you mean "members"?"#),
        (9, "has no Owner"),
        (11, r#"Did you mean "ann@example.com"?"#),
        (12, "2027-03-01"),
        (12, r#"Did you mean "write"?"#),
        (12, r#"Did you mean "Red"?"#),
    ];
    assert_eq!(problems.len(), expected.len(), "{}", reply.message());
    for (problem, (line, words)) in problems.iter().zip(expected) {
        assert!(
            problem["line"] == line && problem["message"].as_str().unwrap().contains(words),
            "{problem}"
        );
    }
    assert_eq!(export(server.admin()).await, before);
}

#[tokio::test]
async fn what_is_no_access_file_is_refused_with_the_cause() {
    let server = TestServer::start().await;
    let level = |n: usize| format!("a{}: &a{0} [{}]\n", n + 1, format!("*a{n}, ").repeat(10));
    let bomb = format!("a0: &a0 x\n{}", (0..12).map(level).collect::<String>());
    for (file, cause) in [
        ("", "The file is empty"),
        ("users: []", "`version` is missing"),
        ("version: 3", "only `version: 1` and `version: 2`"),
        ("version: 1\nusers: [", "not YAML or JSON"),
        ("version: 1\n---\nversion: 1", "line 3: A second document"),
        ("version: 1\nteams: []\nteams: []", "line 3: `teams` is listed already"),
        (&format!("{}{}", "[".repeat(20), "]".repeat(20)), "nested over the limit"),
        (&bomb, "Aliases make the file over the limit"),
    ] {
        let reply = apply(server.admin(), file).await;
        assert_eq!(reply.code(), "BAD_USER_INPUT");
        assert!(reply.message().contains(cause), "{cause}: {}", reply.body);
    }
}

#[tokio::test]
async fn line_ends_marks_and_letter_case_make_no_difference() {
    let server = TestServer::start().await;
    apply(server.admin(), SAMPLE).await.ok();
    for file in [
        format!("\u{FEFF}{}", SAMPLE.replace('\n', "\r\n")),
        SAMPLE.replace('\n', "\r"),
        SAMPLE
            .replace("email:", "E-Mail:")
            .replace("users:", "USERS:")
            .replace("workspace_admin", "Workspace Admin"),
        SAMPLE.replace("ann@", "Ann@").replace("role: owner", "Role: OWNER"),
    ] {
        assert_eq!(apply(server.admin(), &file).await.ok()["changeCount"], json!(0), "{file}");
    }
}
