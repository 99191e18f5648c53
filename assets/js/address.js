// The address bar and the browser's history. Writing to them slows the next picture, so that comes first.

// Browsers also ration changes to the history, and a drag makes many.
const LONGEST_WAIT_MS = 250;

export class Address {
  #unwritten = null;
  #timer = 0;

  /** Starts a new entry of the history. */
  push(query) {
    this.write();
    this.#note("pushState", query);
  }

  /** Changes the present entry. */
  replace(query) {
    this.#note(this.#unwritten?.method ?? "replaceState", query);
  }

  /** Its parameters, written or not. */
  get query() {
    return this.#unwritten?.query ?? location.search.slice(1);
  }

  write() {
    const unwritten = this.#unwritten;
    this.forget();
    if (!unwritten || unwritten.query === location.search.slice(1)) return;
    try {
      history[unwritten.method](null, "", unwritten.query ? `?${unwritten.query}` : location.pathname);
    } catch {
      // A page in a sandboxed frame may not touch the history, and works without it.
    }
  }

  /** Drops what is not written yet. */
  forget() {
    clearTimeout(this.#timer);
    [this.#unwritten, this.#timer] = [null, 0];
  }

  #note(method, query) {
    this.#unwritten = { method, query };
    this.#timer ||= setTimeout(() => this.write(), LONGEST_WAIT_MS);
  }
}
