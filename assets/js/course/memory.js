// What this browser remembers of one site. Sites on the same host are told apart by their folders.

const keyOf = (name) => `lodf-viz.site.v1 ${location.pathname.replace(/[^/]*$/, "")} ${name}`;

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(value));
  } catch {
    // A page in a sandboxed frame has no storage, and works without it.
  }
}
