//! A setting that is wrong stops the start, by its name.

use crate::support::{Process, TestDatabase, finish, grantline};

#[tokio::test]
async fn each_wrong_value_is_named_by_its_variable() {
    let folder = tempfile::tempdir().unwrap();
    for (variable, value) in [
        ("GRANTLINE_LISTEN", "localhost"),
        ("GRANTLINE_DATABASE_URL", "mysql://db.invalid"),
        ("GRANTLINE_PUBLIC_URL", "example.com"),
        ("GRANTLINE_CORS_ORIGINS", "https://example.com,nonsense"),
        ("GRANTLINE_TRUSTED_PROXIES", "192.0.2.0/33"),
        ("GRANTLINE_CLIENT_TIMEOUT", "0"),
        ("GRANTLINE_REQUEST_TIMEOUT", "1m"),
        ("GRANTLINE_MAX_FILE_BYTES", "-1"),
        ("GRANTLINE_FILES", "ftp://files.invalid"),
        ("GRANTLINE_LOG", "=loud="),
        ("GRANTLINE_LOG_FORMAT", "xml"),
        ("GRANTLINE_METRICS_TOKEN", "short"),
        ("GRANTLINE_SECRET_KEY", "short"),
    ] {
        let refused = finish(grantline(folder.path(), &[]).env(variable, value), "").await;
        assert!(
            matches!(refused.code, Some(1 | 2)) && refused.stderr.contains(variable),
            "{variable}: {refused:?}"
        );
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[tokio::test]
async fn a_misspelt_variable_stops_the_start_and_an_unrelated_one_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let mut serve = grantline(folder.path(), &[]);
    let refused = finish(serve.env("GRANTLINE_DATABSE_URL", "sqlite://hunter2.db"), "").await;
    refused
        .fails_with("GRANTLINE_DATABSE_URL is not a setting; did you mean GRANTLINE_DATABASE_URL?");
    assert!(!refused.stderr.contains("hunter2"));
    let kubernetes =
        [("GRANTLINE_PORT", "tcp://192.0.2.1:80"), ("GRANTLINE_SERVICE_HOST", "192.0.2.1")];
    Process::start(grantline(folder.path(), &[]).envs(kubernetes)).await.stop().await.ok();
}

#[tokio::test]
async fn a_mistake_is_laid_at_the_right_door() {
    let database = TestDatabase::new().await;
    let run = async |args: &[&str], name, value| {
        finish(database.grantline(args).env(name, value), "").await
    };
    run(&["migrate"], "GRANTLINE_LOG", "verbose").await.fails_with("GRANTLINE_LOG");
    let far_off = run(&["migrate"], "GRANTLINE_DB", "x").await;
    assert!(
        far_off.code == Some(0) && far_off.stderr.contains("ignored: GRANTLINE_DB"),
        "{far_off:?}"
    );
    let flag = run(&["serve", "--listen", "0"], "GRANTLINE_LISTEN", "127.0.0.1:0").await;
    assert!(flag.stderr.contains("for '--listen"), "{flag:?}");
}
