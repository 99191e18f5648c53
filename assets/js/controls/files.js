// Files coming in by button or by drop, and files, links and code going out.

import { byId, element, pause } from "../dom.js";
import { ask, showProgress } from "../server.js";
import { showMessage } from "../side/words.js";
import { parse } from "../state.js";

export function connectFiles(session, map, actions) {
  const chooser = element("input", { id: "files", type: "file", multiple: "", hidden: "" });
  byId("app").append(chooser);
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

  async function upload(files) {
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    // Asking first spares the user a long upload that would only be refused.
    if (!files.length || !(await send(`upload?bytes=${bytes}`, "Checking the files"))) return;
    const body = new FormData();
    body.append("beside", session.state.grid);
    try {
      for (const file of files) body.append("files", new Blob([await file.arrayBuffer()]), file.name);
    } catch {
      showMessage("That could not be read. If it is a folder, choose the files in it, or pack it as a zip.");
      return;
    }
    const stored = await send("upload", "Reading the files", { method: "POST", body, headers: { "X-Lodf-Viz": "1" } });
    if (!stored) return;
    // These are the files that a refused link in the address bar is waiting for.
    const isAwaited = stored.grid === parse(location.search).grid && stored.grid !== session.state.grid;
    if (isAwaited) session.start();
    else session.go({ grid: stored.grid, suggest: "1" });
  }

  async function download(name) {
    const box = map.isZoomed ? `&box=${map.camera.bounds.join(",")}` : "";
    const file = await send(`download/${name}?${session.answer.query}${box}`, "Preparing the file");
    if (!file) return;
    const prefix = name.startsWith("template") ? "grid" : session.grid.geometry.name.replace(/[^\p{L}\d_-]+/gu, "-");
    const href = URL.createObjectURL(file);
    element("a", { href, download: `${prefix}-${name}` }).click();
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
    upload: () => chooser.click(),
    download: (button) => download(button.dataset.value),
    cancel: () => (transfer ? transfer.abort() : session.cancel()),
    "copy-link": () => copy(location.href, "The link"),
    async copy(button) {
      const file = await send(`download/${button.dataset.value}?${session.answer.query}`, "Writing the text");
      if (file) copy(await file.text(), `${button.textContent}: the text`);
    },
  });

  chooser.addEventListener("change", async () => {
    await upload([...chooser.files]);
    chooser.value = "";
  });
  connectDrops(upload);
}

function connectDrops(upload) {
  let depth = 0;
  for (const [name, step] of [
    ["dragenter", 1],
    ["dragover", 0],
    ["dragleave", -1],
    ["drop", -Infinity],
  ]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      depth = Math.max(depth + step, 0);
      document.body.classList.toggle("dropping", depth > 0);
      if (name === "drop") upload([...event.dataTransfer.files]);
    });
  }
}
