// Files, links and code going out, and the one transfer that may be under way.

import { byId, element, pause } from "../dom.js";
import { ask, showProgress } from "../server.js";
import { showMessage } from "../side/words.js";
import { connectUploads } from "./uploads.js";

export function connectFiles(session, map, actions) {
  let transfer = null;

  /** Runs one cancellable transfer. A refusal becomes a message, and leaves the open grid as it is. */
  async function send(path, task, options = {}) {
    transfer?.abort();
    const own = (transfer = new AbortController());
    showProgress({ task, share: 0 }, path);
    try {
      return await ask(path, { ...options, signal: own.signal });
    } catch (error) {
      if (!own.signal.aborted) showMessage(error.message);
      return null;
    } finally {
      if (transfer === own) transfer = null;
    }
  }

  async function download(name) {
    const box = map.isZoomed ? `&box=${map.camera.bounds.join(",")}` : "";
    const file = await send(`download/${name}?${session.answer.query}${box}`, "Preparing the file");
    if (!file) return;
    if (file.notes) showMessage(file.notes);
    const prefix = name.startsWith("template") ? "grid" : session.grid.geometry.name.replace(/[^\p{L}\d_-]+/gu, "-");
    const href = URL.createObjectURL(file);
    element("a", { href, download: file.name ?? `${prefix}-${name}` }).click();
    await pause(60_000);
    URL.revokeObjectURL(href);
  }

  async function copy(text, subject) {
    try {
      await navigator.clipboard.writeText(text);
      showMessage(`${subject} is copied.`);
    } catch {
      // Browsers keep the clipboard from pages served over plain http to another machine.
      showMessage(text);
      getSelection().selectAllChildren(byId("message-text"));
    }
  }

  Object.assign(actions, {
    download: (button) => download(button.dataset.value),
    cancel: () => (transfer ? transfer.abort() : session.cancel()),
    "copy-link": () => copy(location.href, "The link"),
    async copy(button) {
      const file = await send(`download/${button.dataset.value}?${session.answer.query}`, "Writing the text");
      if (file) copy(await file.text(), `${button.textContent}: the text`);
    },
  });
  connectUploads(session, actions, send);
}
