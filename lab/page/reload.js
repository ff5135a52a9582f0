// Loads the page again when a script or a style sheet did not arrive, as happens when the network changes.
// The server puts this into each page, since a file could be lost too. Its hash is in `web/admission.rs`.

addEventListener("error", ({ target }) => {
  if (target instanceof HTMLScriptElement || target instanceof HTMLLinkElement) {
    setTimeout(() => location.reload(), 1000);
  }
}, true);
