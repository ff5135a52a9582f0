//! A page in headless Chromium.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use fantoccini::actions::{
    InputSource, KeyAction, KeyActions, MOUSE_BUTTON_LEFT, PointerAction, TouchActions,
};
use fantoccini::wd::WebDriverCompatibleCommand;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};

use crate::program::{PATIENCE, Running, eventually, free_port};

pub(crate) struct Page {
    client: Client,
    _driver: Running,
}

/// One of chromedriver's own commands: its path and its body.
#[derive(Debug)]
struct Extension(&'static str, Value);

impl WebDriverCompatibleCommand for Extension {
    fn endpoint(&self, base: &url::Url, session: Option<&str>) -> Result<url::Url, url::ParseError> {
        base.join(&format!("session/{}/{}", session.unwrap_or_default(), self.0))
    }

    fn method_and_body(&self, _: &url::Url) -> (http::Method, Option<String>) {
        (http::Method::POST, Some(self.1.to_string()))
    }
}

impl Page {
    pub(crate) async fn open(url: &str) -> Self {
        let port = free_port();
        let driver = Command::new("chromedriver").arg(format!("--port={port}")).stdout(Stdio::null()).spawn();
        let driver = Running(driver.expect("chromedriver must be installed"));
        eventually("chromedriver listens", || std::net::TcpStream::connect(("127.0.0.1", port)).is_ok());
        // Over a pipe, Chromium ends with chromedriver even when a test fails.
        let arguments = [
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--remote-debugging-pipe",
            "--window-size=1280,940",
        ];
        let mut builder = ClientBuilder::new(HttpConnector::new());
        builder.capabilities(
            [("goog:chromeOptions".to_owned(), json!({"args": arguments}))].into_iter().collect(),
        );
        let client = builder.connect(&format!("http://127.0.0.1:{port}")).await.unwrap();
        client.goto(url).await.unwrap();
        Self { client, _driver: driver }
    }

    pub(crate) async fn go(&self, url: &str) {
        self.client.goto(url).await.unwrap();
    }

    pub(crate) async fn reload(&self) {
        self.client.refresh().await.unwrap();
    }

    pub(crate) async fn script<const N: usize>(&self, body: &str, arguments: [Value; N]) -> Value {
        self.client.execute(body, arguments.into()).await.unwrap()
    }

    /// Tries until `attempt` gives something.
    pub(crate) async fn until<T>(&self, what: &str, attempt: impl AsyncFn() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = attempt().await {
                return found;
            }
            if start.elapsed() > PATIENCE {
                self.photograph("failure").await;
                let shown = self.script("return document.body.innerText", []).await;
                panic!("never happened: {what}\n{shown}\n{}", self.complaints().await);
            }
            tokio::time::sleep(Duration::from_millis(40)).await;
        }
    }

    pub(crate) async fn has(&self, selector: &str) -> bool {
        self.script("return document.querySelector(arguments[0]) !== null", [selector.into()]).await == true
    }

    pub(crate) async fn wait_for(&self, selector: &str) {
        self.until(selector, async || self.has(selector).await.then_some(())).await;
    }

    pub(crate) async fn wait_for_text(&self, selector: &str, text: &str) {
        let script = "return document.querySelector(arguments[0])?.textContent.includes(arguments[1])";
        self.until(text, async || {
            (self.script(script, [selector.into(), text.into()]).await == true).then_some(())
        })
        .await;
    }

    /// Clicks with the pointer, as soon as the element is there and enabled.
    pub(crate) async fn click(&self, selector: &str) {
        let usable = format!("{selector}:not(:disabled, [aria-disabled=true])");
        self.until(selector, async || self.client.find(Locator::Css(&usable)).await.ok()?.click().await.ok())
            .await;
    }

    /// Touches with a finger, as soon as the element is there and enabled.
    pub(crate) async fn tap(&self, selector: &str) {
        self.hold(selector, Duration::ZERO).await;
    }

    pub(crate) async fn hold(&self, selector: &str, duration: Duration) {
        let usable = format!("{selector}:not(:disabled, [aria-disabled=true])");
        let attempt = async || {
            let element = self.client.find(Locator::Css(&usable)).await.ok()?;
            let finger = TouchActions::new("finger".into())
                .then(PointerAction::MoveToElement {
                    element,
                    duration: Some(Duration::ZERO),
                    x: 0.0,
                    y: 0.0,
                })
                .then(PointerAction::Down { button: MOUSE_BUTTON_LEFT })
                .then(PointerAction::Pause { duration })
                .then(PointerAction::Up { button: MOUSE_BUTTON_LEFT });
            self.client.perform_actions(finger).await.ok()
        };
        self.until(selector, attempt).await;
    }

    /// Types each character. `fantoccini::key::Key` converts to the ones for special keys.
    pub(crate) async fn press(&self, keys: &str) {
        let stroke =
            |all: KeyActions, value| all.then(KeyAction::Down { value }).then(KeyAction::Up { value });
        self.client.perform_actions(keys.chars().fold(KeyActions::new("keys".into()), stroke)).await.unwrap();
    }

    pub(crate) async fn perform(&self, actions: impl Into<fantoccini::actions::Actions>) {
        self.client.perform_actions(actions).await.unwrap();
    }

    pub(crate) async fn number(&self, selector: &str, attribute: &str) -> Option<f64> {
        let script = "return document.querySelector(arguments[0])?.getAttribute(arguments[1])";
        self.script(script, [selector.into(), attribute.into()]).await.as_str()?.parse().ok()
    }

    /// Moves a slider, fills a field, or chooses from a list.
    pub(crate) async fn set(&self, selector: &str, value: impl Into<Value>) {
        let script = "const control = document.querySelector(arguments[0]);
            control.value = arguments[1];
            for (const kind of ['input', 'change']) control.dispatchEvent(new Event(kind));";
        self.script(script, [selector.into(), value.into()]).await;
    }

    /// Saves a screenshot under `target/tmp`.
    pub(crate) async fn photograph(&self, name: &str) {
        let path = format!("{}/{name}.png", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(path, self.client.screenshot().await.unwrap()).unwrap();
    }

    /// The warnings and errors that were logged since the last call.
    pub(crate) async fn complaints(&self) -> Value {
        self.client.issue_cmd(Extension("se/log", json!({"type": "browser"}))).await.unwrap()
    }

    /// Fails the requests for these patterns, and no others.
    pub(crate) async fn block(&self, patterns: &[&str]) {
        for (command, parameters) in
            [("Network.enable", json!({})), ("Network.setBlockedURLs", json!({"urls": patterns}))]
        {
            let body = json!({"cmd": command, "params": parameters});
            self.client.issue_cmd(Extension("goog/cdp/execute", body)).await.unwrap();
        }
    }

    pub(crate) async fn close(self) {
        assert_eq!(self.complaints().await, json!([]));
        self.client.close().await.unwrap();
    }
}
