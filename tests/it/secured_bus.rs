//! A bus with encryption and passwords, set up as `docs/deployment.md` says.

use std::fs;
use std::path::Path;
use std::process::Command;

use etcs_lab_core::stack::api::GetVerdictRequest;

use crate::lab::{Lab, loading};
use crate::program::{ROLES, Running, call, eventually, free_port, output_of};

fn make_certificate(folder: &Path, name: &str) {
    let [key, certificate] = ["key", "pem"].map(|kind| folder.join(format!("{name}.{kind}")));
    let arguments = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost \
                     -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE";
    output_of(
        Command::new("openssl")
            .args(arguments.split(' '))
            .arg("-keyout")
            .arg(key)
            .arg("-out")
            .arg(certificate),
    );
}

#[tokio::test]
#[ignore = "needs openssl"]
async fn only_who_has_the_certificate_and_the_password_joins_over_quic() {
    only_the_right_ones_join("quic", 1).await;
}

/// Zenoh's TLS link can stall, as the manual says.
#[tokio::test]
#[ignore = "needs openssl"]
async fn only_who_has_the_certificate_and_the_password_joins_over_tls() {
    only_the_right_ones_join("tls", 20).await;
}

async fn only_the_right_ones_join(protocol: &str, attempts: u32) {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    ["router", "other"].into_iter().for_each(|name| make_certificate(folder.path(), name));
    fs::write(path("users.txt"), "role:right\n").unwrap();
    let config = |name: &str, tls: String, usrpwd: String| {
        let text = format!(
            "{{ transport: {{ link: {{ tls: {{ {tls} }} }}, auth: {{ usrpwd: {{ {usrpwd} }} }} }} }}"
        );
        fs::write(path(name), text).map(|()| path(name)).unwrap()
    };
    let client = |name: &str, trusted: &str, usrpwd: &str| {
        config(name, format!("root_ca_certificate: '{}'", path(trusted)), usrpwd.into())
    };
    let router = config(
        "router.json5",
        format!("listen_private_key: '{}', listen_certificate: '{}'", path("router.key"), path("router.pem")),
        format!("user: 'role', password: 'right', dictionary_file: '{}'", path("users.txt")),
    );
    let port = free_port();
    let (secured, plain) = (format!("{protocol}/localhost:{port}"), format!("tcp/localhost:{port}"));
    let mut stack =
        Running::start(&["lab", "--listen", &secured, "--zenoh-config", &router, "--port", "0", "--paused"]);
    let join = |role: &str, endpoint: &str, config: &str, pulse: &str| {
        Running::start(&[role, "--connect", endpoint, "--zenoh-config", config, "--pulse", &path(pulse)])
    };

    let right = "user: 'role', password: 'right'";
    let strangers = [
        (&secured, client("wrong.json5", "router.pem", "user: 'role', password: 'wrong'")),
        (&secured, client("none.json5", "router.pem", "")),
        (&secured, client("untrusting.json5", "other.pem", right)),
        (&plain, client("plain.json5", "router.pem", right)),
    ];
    let _strangers = strangers.map(|(endpoint, config)| join("rbc", endpoint, &config, "stranger"));
    let role = client("role.json5", "router.pem", right);
    let _roles = ROLES.map(|name| join(name, &secured, &role, name));
    let mut lab = Lab::at(&stack.url(), "");
    // Only a run in which a process went down is made again.
    for attempts_left in (0..attempts).rev() {
        let run = match lab.0.load(loading("procedures/departure")).await {
            Ok(_) => lab.try_until("2401 gets a full authority", None).await.map(drop),
            Err(status) => Err(status),
        };
        let Err(status) = run else { break };
        let words = format!("{status}\n{:?}", lab.0.get_verdict(GetVerdictRequest {}).await);
        let has_stalled = words.contains("process was down") || words.contains("process is down");
        assert!(has_stalled && attempts_left > 0, "{words}");
    }
    eventually("the RBC is healthy", || call(&["health", &path("rbc")]).status == 0);
    assert!(!Path::new(&path("stranger")).exists());
}
