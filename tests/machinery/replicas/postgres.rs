//! PostgreSQL's own programs, run beside the server that `.ci/postgres.sh` started.

use tokio::process::Command;

use crate::support::{Finished, finish};

/// `command` begins with a program's name. Its paths are relative to that server's folder.
fn shell(command: &str) -> Command {
    let programs = std::env::var("GRANTLINE_TEST_PG_PROGRAMS").unwrap();
    let mut shell = Command::new("bash");
    shell.args(["-c", &format!("{programs}/{command}")]);
    shell
}

pub async fn run(command: &str) -> Finished {
    finish(&mut shell(command), "").await
}

fn pg_ctl_command(data: &str, arguments: &str) -> String {
    format!("pg_ctl --pgdata {data} --log {data}.log --silent --wait {arguments}")
}

pub async fn pg_ctl(data: &str, arguments: &str) -> Finished {
    run(&pg_ctl_command(data, arguments)).await
}

/// A hot standby that receives nothing after its base backup, and so falls behind.
pub struct Standby {
    pub port: u16,
    data: String,
}

impl Standby {
    pub async fn of(primary: u16) -> Self {
        let data = format!("standby-{}", uuid::Uuid::now_v7().simple());
        let from = format!("--host 127.0.0.1 --port {primary} --username grantline");
        let how = "--write-recovery-conf --checkpoint fast --no-sync --no-manifest";
        run(&format!("pg_basebackup {from} {how} --pgdata {data}")).await.ok();
        // Binding is the only sure test of a port, so try a few, below the ephemeral range.
        for port in std::iter::repeat_with(|| fastrand::u16(20000..30000)).take(5) {
            let start = format!("start --options '-p {port} -c primary_conninfo='");
            if pg_ctl(&data, &start).await.code == Some(0) {
                return Self { port, data };
            }
        }
        panic!("the standby does not start; see {data}.log");
    }

    pub async fn promote(&self) {
        pg_ctl(&self.data, "promote").await.ok();
    }
}

impl Drop for Standby {
    fn drop(&mut self) {
        // Without waiting, which would hold up the relay. The step's end stops what is left.
        let _ = shell(&pg_ctl_command(&self.data, "stop --mode immediate")).spawn();
    }
}
