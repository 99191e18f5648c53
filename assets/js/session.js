// Keeps the URL, the wanted state and the shown answer in step.

import { Address } from "./address.js";
import { nextFrame } from "./dom.js";
import { parse, toQuery } from "./state.js";

/**
 * A `source` turns a query into `{ grid, answer }`, or throws an Error that is fit to show.
 * Events: "state" when the wanted state changes, "shown" when its answer is there, "problems" with messages,
 * "grid" when another grid is shown, and not just an edited one, and "previewed" when `previewed` changes.
 */
export class Session extends EventTarget {
  state = {};
  grid = null;
  answer = null;
  /** Another link's answer, whose scene stands in for that of `answer` for a moment. */
  previewed = null;
  /** Is said with the next answer. */
  note = "";
  /** Tells one drag of a slider from the next. Null once anything else is asked for. */
  lastDrag = null;
  #source;
  #request = null;
  #previewRequest = null;
  #dragging = false;
  #address = new Address();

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
    this.#dragging = false;
    this.#address.forget();
    this.#want(parse(location.search), { query: location.search.slice(1), keepsAddress: true });
  }

  /** With `replace`, Back skips the state that is left. */
  go(state, replace = false) {
    this.#dragging = false;
    const isNew = toQuery(state) !== toQuery(parse(this.#address.query));
    if (isNew) this.#address[replace ? "replace" : "push"](toQuery(state));
    this.#want(state);
  }

  change(changes) {
    this.go({ ...this.state, ...changes });
  }

  /** For a slider: one history entry for the whole drag, and never more than one request under way. */
  drag(state) {
    if (!this.#dragging) {
      this.#address.push(toQuery(state));
      this.lastDrag = Symbol("drag");
    }
    this.#dragging = true;
    this.state = state;
    if (!this.#request) this.#load(toQuery(state));
    this.#tell("state");
  }

  endDrag() {
    if (this.#dragging) this.#address.replace(toQuery(this.state));
    this.#dragging = false;
    this.#address.write();
  }

  /** Shows another link's scene and leaves the state as it is. Without a query, the state's own scene comes back. */
  async preview(query) {
    this.#previewRequest?.abort();
    const { signal } = (this.#previewRequest = new AbortController());
    const result = query && !this.isBusy ? await this.#source(query, signal).catch(() => null) : null;
    if (signal.aborted || !(result || this.previewed)) return;
    this.previewed = result?.answer ?? null;
    this.#tell("previewed");
  }

  /** Stops waiting, and goes back to what is on the screen. */
  cancel() {
    const plainest = this.state.study ? { grid: this.state.grid } : { grid: "case30", suggest: "1" };
    this.go(this.answer ? parse(this.answer.query) : plainest, true);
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
    this.#previewRequest?.abort();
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
    Object.assign(this, result, { previewed: null });
    if (asked === this.state) this.#settle(Boolean(refusal));
    else this.#load(toQuery(this.state));
    // What was assumed in reading a user's own file is said once, unasked.
    const notes = [this.note, ...((isNewGrid && this.grid.first_notes) || [])].filter(Boolean);
    this.note = "";
    this.#tell("problems", [...(refusal ? [refusal] : this.answer.problems), ...notes]);
    if (isNewGrid) this.#tell("grid");
    this.#tell("shown");
    if (!this.#dragging) this.#address.write();
  }

  /** Takes the server's spelling of the state, which has ids for names and nothing invalid. */
  #settle(keepsAddress) {
    this.state = parse(this.answer.query);
    if (!keepsAddress) this.#address.replace(this.answer.query);
    this.#tell("state");
  }

  /** The picture stays. So does a link that the user came by: it may work again, once its file is back. */
  #refused(message, query, keepsAddress, earlier) {
    this.#request = null;
    if (!this.answer && query) return this.#want({}, { refusal: message });
    if (this.answer) this.#settle(keepsAddress);
    this.#address.write();
    return this.#tell("problems", [...new Set([earlier ?? message, message])]);
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}
