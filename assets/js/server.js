// Talks to the server: waits for slow work, and for a server that has gone away.

import { byId, pause } from "./dom.js";
import { unpack } from "./wire.js";

const API = new URL("../../api/", import.meta.url);
// Work that just missed the server's first answer is asked for again soon.
const [FIRST_POLL_MS, POLL_MS] = [30, 150];
const RETRY_MS = 1000;
const HEARTBEAT_MS = 4000;
const MOST_TRIES = 5;

/**
 * A link's response has all that the map needs on its first line, and is still being computed when that arrives.
 * `rest` then resolves to whether the other fields have come too.
 */
async function firstLineOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  async function readUpTo(end) {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      text += piece.value;
      if (end && piece.value.includes(end)) return true;
    }
    return false;
  }
  if (!(await readUpTo("\n"))) return JSON.parse(text);
  const end = text.indexOf("\n");
  const first = JSON.parse(`${text.slice(0, end)}}`);
  const addRest = () => Boolean(Object.assign(first, unpack(JSON.parse(`{${text.slice(end + 2)}`))));
  const rest = readUpTo(null).then(addRest);
  return Object.defineProperty(unpack(first), "rest", { value: rest.catch(() => false) });
}

async function contentOf(response) {
  if (response.headers.get("Content-Type") === "application/json") return firstLineOf(response);
  const notes = decodeURIComponent(response.headers.get("X-Lodf-Viz-Notes") ?? "");
  const name = response.headers.get("Content-Disposition")?.split("filename=")[1];
  return Object.assign(await response.blob(), { notes, name });
}

/** One request, repeated for as long as the server is away. */
async function reach(path, options) {
  for (;;) {
    const response = await fetch(new URL(path, API), { ...options, headers: { "X-Lodf-Viz": "1" } }).catch(() => null);
    // 502 to 504 come from a proxy whose server is gone. A body may also be cut off.
    const body = response && response.status < 502 ? await contentOf(response).catch(() => null) : null;
    options.signal?.throwIfAborted();
    byId("offline").hidden = body !== null;
    if (body && response.ok) return body;
    if (body) throw new Error(`The server could not answer (status ${response.status}). Its terminal may say why.`);
    await pause(RETRY_MS);
  }
}

/** The answer as data, or as a Blob with `notes` if it is a file. Shows the server's progress meanwhile. */
export async function ask(path, options = {}) {
  try {
    for (let wait = FIRST_POLL_MS; ; wait = Math.min(1.4 * wait, POLL_MS)) {
      const answer = await reach(path, options);
      if (answer instanceof Blob) return answer;
      if (answer.error && !answer.ask && !answer.choices) throw new Error(answer.error);
      if (!answer.pending) return answer.rest ? answer : unpack(answer);
      options.signal?.throwIfAborted();
      showProgress(answer.pending, path);
      await pause(wait);
    }
  } finally {
    if (byId("progress").dataset.path === path) byId("progress").hidden = true;
  }
}

export function showProgress({ task, share }, path) {
  byId("task").textContent = `${task}…`;
  if (share > 0) byId("share").value = share;
  else byId("share").removeAttribute("value");
  Object.assign(byId("progress"), { hidden: false }).dataset.path = path;
}

/** The source for a Session. It fetches a grid's geometry only when the grid changes. */
export function serverSource() {
  let open = { fingerprint: null };
  return async (query, signal) => {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const answer = await ask(`scene?${query}`, { signal });
      if (answer.fingerprint !== open.fingerprint) {
        const fetched = await ask(`grid?${answer.query}`, { signal });
        signal.throwIfAborted();
        open = fetched;
      }
      // They differ if a lesson's grid file changed between the two requests.
      if (answer.fingerprint === open.fingerprint) return { grid: open.grid, answer };
    }
    throw new Error("The grid keeps changing on the server. Reload the page.");
  };
}

export async function watchServer() {
  for (;;) {
    await pause(HEARTBEAT_MS);
    if (!document.hidden) await reach("ping", {}).catch(() => null);
  }
}
