//! What goes up comes down, until it is deleted.

use super::{download, id_of, stored, upload};
use crate::support::TestServer;

#[tokio::test]
async fn bytes_come_back_and_go_with_their_file_or_workspace() {
    let server = TestServer::start().await;
    let (admin, mut ids) = (server.admin(), Vec::new());
    let workspace = admin.create_workspace("Ops").await;
    for size in [0, 1, 21 << 20] {
        let mut bytes = vec![0; size];
        fastrand::Rng::with_seed(1).fill(&mut bytes);
        let id = id_of(upload(admin, &workspace, &size.to_string(), bytes.clone()).await).await;
        assert!(download(admin, &id).await.bytes().await.unwrap() == bytes, "{size} bytes");
        ids.push(id);
    }
    assert_eq!(stored(&server).len(), 3);
    admin.act_on("deleteFile", &ids[1]).await.ok();
    assert_eq!(download(admin, &ids[1]).await.status(), 404);
    assert_eq!(stored(&server).len(), 2);
    admin.act_on("deleteWorkspace", &workspace).await.ok();
    assert_eq!(stored(&server).len(), 0);
}

#[tokio::test]
async fn a_name_is_never_a_path_or_header_text() {
    let server = TestServer::start().await;
    let admin = server.admin();
    let workspace = admin.create_workspace("Ops").await;
    for (name, plain, escaped) in [
        ("../up.html", "_up.html", "_up.html"),
        ("a\"; b=\\c", "a__ b__c", "a%22%3B%20b%3D_c"),
        ("é.svg", "_.svg", "%C3%A9.svg"),
    ] {
        let id = id_of(upload(admin, &workspace, name, "<script>").await).await;
        let response = download(admin, &id).await;
        let expected = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{escaped}");
        assert_eq!(response.headers()["content-disposition"], expected);
        assert_eq!(response.headers()["content-type"], "application/octet-stream");
    }
    assert_eq!(upload(admin, &workspace, "a\r\nX-Evil: 1", "x").await.status(), 400);
    let paths = stored(&server);
    assert_eq!(paths.len(), 3);
    for path in paths {
        assert!(path.file_name().unwrap().to_str().unwrap().chars().all(|c| c.is_ascii_hexdigit()));
    }
}
