// Files and tables coming in: by button, by drop or by paste. The dialog on their columns is Dash's.

import { byId, element } from "../dom.js";
import { showMessage } from "../side/words.js";
import { parse } from "../state.js";

/** `send(path, task, options)` is one cancellable request. */
export function connectUploads(session, actions, send) {
  const chooser = element("input", { id: "files", type: "file", multiple: "", hidden: "" });
  // Outside an open dialog it would be inert.
  byId("columns").append(chooser);
  // The answer that the dialog on columns is open for. What comes in meanwhile joins its files.
  let inDialog = null;
  // The file that the chooser's files are to replace, as its button describes it.
  let toReplace = null;
  // The files and text that the question on their meaning is about. What comes in while it is open goes with them.
  let inQuestion = [];

  /** Sends files and pasted text, or with `remove` the name of a file that is to go. */
  async function upload({ files = [], pasted, remove, beside = inDialog?.ask ?? session.state.grid }) {
    const arrived = files.map((file) => ["files", file]);
    if (pasted) arrived.push(["pasted", new File([pasted], "text")]);
    const isReplaced = ([, waiting]) => arrived.some(([, file]) => file.name === waiting.name);
    const parts = [...(byId("meaning").open ? inQuestion.filter((part) => !isReplaced(part)) : []), ...arrived];
    const bytes = parts.reduce((sum, [, file]) => sum + file.size, 0);
    // Asking first spares the user a long upload that would only be refused.
    if (!(parts.length || remove) || !(await send(`upload?bytes=${bytes}`, "Checking the files"))) return;
    const body = new FormData();
    body.append("beside", beside);
    if (remove) body.append("remove", remove);
    try {
      for (const [field, file] of parts) body.append(field, new Blob([await file.arrayBuffer()]), file.name);
    } catch {
      showMessage("That could not be read. If it is a folder, choose the files in it, or pack it as a zip.");
      return;
    }
    const answer = await send("upload", "Reading the files", { method: "POST", body });
    const awaited = (answer?.choices ?? [answer]).find((choice) => isAwaited(choice?.grid));
    if (!answer && byId("meaning").open) {
      const lost = inQuestion.map(([, file]) => file.name);
      showMessage(`${byId("message-text").textContent} The waiting files are not used either: ${lost.join(", ")}.`);
    }
    byId("meaning").close();
    if (answer?.outages) screen(answer.outages);
    else if (awaited) open(awaited);
    else if (answer?.choices) askWhatIsMeant(answer, parts);
    else if (answer) follow(answer);
    // The refusal goes into the dialog, which would hide it on the page.
    else if (inDialog) byId("columns-refusal").textContent = byId("message-text").textContent;
  }

  /** A list of events is tried on the open grid. */
  function screen(outages) {
    const { grid, snapshot, layout, edit, margin, view } = session.state;
    byId("columns").close();
    session.go({ grid, snapshot, layout, edit, margin, view, study: "screen", outages });
  }

  /** Whether these are the files that a refused link in the address bar is waiting for. */
  const isAwaited = (grid) => grid && grid === parse(location.search).grid && grid !== session.state.grid;

  function askWhatIsMeant({ question, choices }, parts) {
    // Pasted text becomes a file, since a request holds only one such text.
    inQuestion = parts.map(([field, file], at) =>
      field === "pasted" ? ["files", new File([file], `pasted-table-${at + 1}.txt`)] : [field, file],
    );
    const buttons = choices.map((choice) => {
      const button = element("button", {}, element("b", {}, choice.label), element("small", {}, choice.outcome));
      button.disabled = !choice.grid && !choice.ask;
      button.addEventListener("click", () => {
        byId("meaning").close();
        follow(choice);
      });
      return button;
    });
    byId("meanings").replaceChildren(element("p", {}, question), ...buttons);
    byId("meaning").showModal();
  }

  function follow(answer) {
    // Files that continue those in the dialog belong to the open grid only if those do.
    const next = { ...answer, continues: answer.continues && (!inDialog || inDialog.continues) };
    if (next.ask) askAboutColumns(next);
    else open(next);
  }

  function askAboutColumns(answer) {
    inDialog = answer;
    byId("columns-refusal").textContent = "";
    window.dash_clientside.set_props("columns-draft", { data: { upload: answer.ask, asked: Date.now() } });
    if (!byId("columns").open) byId("columns").showModal();
  }

  /** With `continues`, the grid is the open one with other files, so the edits still belong to it. */
  async function open({ grid, note, continues }) {
    inDialog = null;
    byId("columns").close();
    const say = (text) => (session.note = [note, text].filter(Boolean).join(" "));
    const { edit, layout = "", mode, grid: earlier } = session.state;
    say("");
    if (isAwaited(grid)) return session.start();
    if (edit && (continues || grid === earlier)) {
      const query = new URLSearchParams({ from: earlier, to: grid, edit, layout });
      const carried = await send(`carried-edits?${query}`, "Opening the grid");
      if (!carried) return (session.note = "");
      say(carried.note);
      session.go({ grid, edit: carried.edit, layout, mode, suggest: "1" });
      await session.idle();
      if (session.state.grid !== earlier || grid === earlier) return undefined;
      say("Your edits do not fit these files, and are left out. The browser's Back returns to them.");
      return session.go({ grid, suggest: "1" });
    }
    if (edit) say("Your edits stay with the earlier grid. The browser's Back returns to them.");
    return session.go({ grid, suggest: "1" });
  }

  function chooseFiles(replaced) {
    toReplace = replaced;
    chooser.click();
  }
  const fileOf = ({ dataset }) => ({ remove: dataset.value, beside: dataset.upload });

  Object.assign(actions, {
    upload: () => chooseFiles(null),
    "replace-file": (button) => chooseFiles(fileOf(button)),
    "remove-file": (button) => upload(fileOf(button)),
    columns: () => askAboutColumns({ ask: session.state.grid, continues: true }),
    paste() {
      byId("paste").showModal();
      // The next paste then replaces the last one, which may also be corrected.
      byId("pasted").select();
    },
    "read-pasted"() {
      byId("paste").close();
      upload({ pasted: byId("pasted").value });
    },
  });
  addEventListener("columns-answered", ({ detail: { grid, error } }) => {
    if (grid) open({ ...inDialog, grid });
    else byId("columns-refusal").textContent = error;
  });
  byId("columns").addEventListener("close", () => {
    // This event comes late, and the dialog may be open again for other files.
    if (byId("columns").open) return;
    const isCancelled = inDialog && inDialog.ask !== session.state.grid;
    if (isCancelled) showMessage("The upload is cancelled, so its files will not be used.");
    inDialog = null;
  });
  chooser.addEventListener("cancel", () => (toReplace = null));
  chooser.addEventListener("change", async () => {
    const chosen = { files: [...chooser.files], ...toReplace };
    toReplace = null;
    if (chosen.files.length) await upload(chosen);
    chooser.value = "";
  });
  document.addEventListener("paste", ({ target, clipboardData }) => {
    const pasted = clipboardData.getData("text/plain");
    if (!target.matches?.("input, textarea") && pasted.trim().includes("\n")) upload({ pasted });
  });
  connectDrops((files) => upload({ files }));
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
