// Keeps the URL, the wanted state and the shown answer in step.

import { nextFrame } from "./dom.js";
import { parse, toQuery } from "./state.js";

/**
 * A `source` turns a query into `{ grid, answer }`, or throws an Error that is fit to show.
 * Events: "state" when the wanted state changes, "shown" when its answer is there, "problems" with messages,
 * and "grid" when another grid is shown, and not just an edited one.
 */
export class Session extends EventTarget {
  state = {};
  grid = null;
  answer = null;
  /** Is said with the next answer. */
  note = "";
  /** Tells one drag of a slider from the next. Null once anything else is asked for. */
  lastDrag = null;
  #source;
  #request = null;
  #dragging = false;
  #remembering = null;

  constructor(source) {
    super();
    this.#source = source;
    window.addEventListener("popstate", () => this.start());
  }

  on(name, listener) {
    this.addEventListener(name, (event) => listener(event.detail));
  }

  get isBusy() {
    return this.#request !== null;
  }

  /** Resolves once no request is under way. */
  idle = async () => {
    while (this.isBusy) await nextFrame();
  };

  get isDragging() {
    return this.#dragging;
  }

  /** Shows what the address bar says. */
  start() {
    this.#stopDrag();
    this.#want(parse(location.search), { query: location.search.slice(1), keepsAddress: true });
  }

  /** With `replace`, Back skips the state that is left. */
  go(state, replace = false) {
    this.#stopDrag();
    const isNew = toQuery(state) !== toQuery(parse(location.search));
    // The request goes first: the server can work while the browser writes its history.
    this.#want(state);
    if (isNew) remember(replace ? "replaceState" : "pushState", toQuery(state));
  }

  change(changes) {
    this.go({ ...this.state, ...changes });
  }

  /** For a slider: one history entry for the whole drag, and never more than one request under way. */
  drag(state) {
    if (!this.#dragging) {
      remember("pushState", toQuery(state));
      this.lastDrag = Symbol("drag");
    }
    this.#dragging = true;
    this.state = state;
    if (!this.#request) this.#load(toQuery(state));
    this.#tell("state");
  }

  endDrag() {
    if (this.#dragging) remember("replaceState", toQuery(this.state));
    this.#stopDrag();
  }

  /** Stops waiting, and goes back to what is on the screen. */
  cancel() {
    const plainest = this.state.study ? { grid: this.state.grid } : { grid: "case30", suggest: "1" };
    this.go(this.answer ? parse(this.answer.query) : plainest, true);
  }

  #stopDrag() {
    this.#dragging = false;
    clearTimeout(this.#remembering);
  }

  #want(state, { query = toQuery(state), ...options } = {}) {
    this.lastDrag = null;
    this.state = state;
    this.#load(query, options);
    this.#tell("state");
  }

  /** `refusal` is set when the first screen stands in for a link that cannot be opened. */
  async #load(query, { keepsAddress = false, refusal } = {}) {
    // Aborting is what keeps an old answer from painting over a newer one.
    this.#request?.abort();
    const request = (this.#request = new AbortController());
    const asked = this.state;
    let result;
    try {
      result = await this.#source(query, request.signal);
    } catch (error) {
      if (!request.signal.aborted) this.#refused(error.message, query, keepsAddress, refusal);
      return;
    }
    if (request.signal.aborted) return;
    this.#request = null;
    const isNewGrid = result.grid.origin !== this.grid?.origin;
    Object.assign(this, result);
    if (asked === this.state) this.#settle(Boolean(refusal));
    else this.#load(toQuery(this.state));
    // What was assumed in reading a user's own file is said once, unasked.
    const notes = [this.note, ...((isNewGrid && this.grid.first_notes) || [])].filter(Boolean);
    this.note = "";
    this.#tell("problems", [...(refusal ? [refusal] : this.answer.problems), ...notes]);
    if (isNewGrid) this.#tell("grid");
    this.#tell("shown");
  }

  /** Takes the server's spelling of the state, which has ids for names and nothing invalid. */
  #settle(keepsAddress) {
    this.state = parse(this.answer.query);
    const write = () => keepsAddress || remember("replaceState", this.answer.query);
    clearTimeout(this.#remembering);
    // Browsers ration changes to the history, and a drag makes many.
    if (this.#dragging) this.#remembering = setTimeout(write, 250);
    else write();
    this.#tell("state");
  }

  /** The picture stays. So does a link that the user came by: it may work again, once its file is back. */
  #refused(message, query, keepsAddress, earlier) {
    this.#request = null;
    if (!this.answer && query) return this.#want({}, { refusal: message });
    if (this.answer) this.#settle(keepsAddress);
    return this.#tell("problems", [...new Set([earlier ?? message, message])]);
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}

function remember(method, query) {
  if (method === "replaceState" && query === location.search.slice(1)) return;
  try {
    history[method](null, "", query ? `?${query}` : location.pathname);
  } catch {
    // A page in a sandboxed frame may not touch the history, and works without it.
  }
}
