//! Pages whose requests fail for a while.

use super::page::Page;
use crate::program::Running;

/// Lets the requests through again once the browser has failed one.
async fn mend_after_failure(page: &Page, file: &str) {
    let script = "return performance.getEntriesByType('resource')
        .some((it) => it.name.includes(arguments[0]) && it.responseStatus === 0)";
    page.until(file, async || (page.script(script, [file.into()]).await == true).then_some(())).await;
    page.block(&[]).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn every_page_recovers_from_a_script_a_style_sheet_or_data_that_did_not_arrive() {
    let mut stack = Running::start(&["up", "combine-opposite", "--port", "0", "--paused"]);
    let url = stack.url();
    let page = Page::open(&url).await;
    for path in ["", "driver/0", "dispatcher"] {
        for file in ["link.js", "style.css", "diagram.json"] {
            if (path, file) == ("driver/0", "diagram.json") {
                continue;
            }
            page.block(&[&format!("*/{file}*")]).await;
            page.go(&format!("{url}{path}")).await;
            mend_after_failure(&page, file).await;
            let is_styled = "return document.body && getComputedStyle(document.body).margin === '0px'";
            page.until("the styles", async || (page.script(is_styled, []).await == true).then_some(())).await;
            page.wait_for_text("header", "00:00.5").await;
            if path.is_empty() {
                page.wait_for("#map [data-unit='4074']").await;
            }
        }
        page.photograph(&format!("recovered-{}", path.replace('/', "-"))).await;
    }

    page.go(&url).await;
    page.block(&["*/lessons.json*"]).await;
    page.click("#choose").await;
    mend_after_failure(&page, "lessons.json").await;
    page.wait_for("[data-lesson]").await;
}
