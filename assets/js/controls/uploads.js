// Files and tables coming in: by button, by drop or by paste. The dialog on their columns is Dash's.

import { byId, element } from "../dom.js";
import { showMessage } from "../side/words.js";
import { parse } from "../state.js";

/** `send(path, task, options)` is one cancellable request. */
export function connectUploads(session, actions, send) {
  const chooser = element("input", { id: "files", type: "file", multiple: "", hidden: "" });
  // Outside an open dialog it would be inert.
  byId("columns").append(chooser);
  // Tables that are no grid yet, which the next upload may complete.
  let incomplete = null;
  // Whether what comes in completes or corrects the open grid, so that its edits still belong to it.
  let isSameGrid = false;
  let pastes = 0;

  async function upload(files) {
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    // Asking first spares the user a long upload that would only be refused.
    if (!files.length || !(await send(`upload?bytes=${bytes}`, "Checking the files"))) return;
    const body = new FormData();
    body.append("beside", incomplete ?? session.state.grid);
    try {
      for (const file of files) body.append("files", new Blob([await file.arrayBuffer()]), file.name);
    } catch {
      showMessage("That could not be read. If it is a folder, choose the files in it, or pack it as a zip.");
      return;
    }
    const answer = await send("upload", "Reading the files", { method: "POST", body });
    isSameGrid = Boolean(answer?.note) && (isSameGrid || !incomplete);
    if (answer?.ask && !isAwaited(answer.grid)) askAbout((incomplete = answer.ask));
    else if (answer) open(answer.grid, answer.note);
    else byId("columns").close();
  }

  /** Whether these are the files that a refused link in the address bar is waiting for. */
  const isAwaited = (grid) => grid === parse(location.search).grid && grid !== session.state.grid;

  async function open(grid, note) {
    incomplete = null;
    byId("columns").close();
    const say = (text) => (session.note = [note, text].filter(Boolean).join(" "));
    const { edit, layout, mode, grid: earlier } = session.state;
    say("");
    if (isAwaited(grid)) return session.start();
    if (edit && (isSameGrid || grid === earlier)) {
      const hasPlaces = /,b:[^,]*:x/i.test(edit);
      say(`Your edits are kept.${hasPlaces ? " If the coordinates are new, check the buses that you placed." : ""}`);
      session.go({ grid, edit, layout, mode, suggest: "1" });
      await session.idle();
      if (session.state.grid !== earlier || grid === earlier) return undefined;
      say("Your edits do not fit these files, and are left out. The browser's Back returns to them.");
      return session.go({ grid, suggest: "1" });
    }
    if (edit) say("Your edits stay with the earlier grid. The browser's Back returns to them.");
    return session.go({ grid, suggest: "1" });
  }

  function askAbout(name) {
    window.dash_clientside.set_props("columns-draft", { data: { upload: name, asked: Date.now() } });
    if (!byId("columns").open) byId("columns").showModal();
  }

  const uploadText = (text) => upload([new File([text], `pasted-${++pastes}.txt`)]);

  Object.assign(actions, {
    upload: () => chooser.click(),
    columns() {
      isSameGrid = true;
      askAbout(session.state.grid);
    },
    paste: () => byId("paste").showModal(),
    "read-pasted"() {
      byId("paste").close();
      uploadText(byId("pasted").value);
    },
  });
  addEventListener("columns-answered", ({ detail: { grid, error } }) => {
    byId("columns").close();
    if (grid) open(grid);
    else showMessage(error);
  });
  session.on("grid", () => (incomplete = null));
  chooser.addEventListener("change", async () => {
    await upload([...chooser.files]);
    chooser.value = "";
  });
  document.addEventListener("paste", ({ target, clipboardData }) => {
    const text = clipboardData.getData("text/plain");
    if (!target.matches?.("input, textarea") && text.trim().includes("\n")) uploadText(text);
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
