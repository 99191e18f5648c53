// Small helpers for the page. Text always goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Leaves equal text alone, so that a screen reader doesn't announce it again. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Resolves once Dash has rendered the element. */
export function appeared(id) {
  return new Promise((resolve) => {
    const observer = new MutationObserver(check);
    function check() {
      if (!byId(id)) return;
      observer.disconnect();
      resolve();
    }
    observer.observe(document.body, { childList: true, subtree: true });
    check();
  });
}

/** Sizes and clears a canvas, and returns its context in CSS pixels. */
export function freshContext(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  const [wide, high] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

export const font = (size, weight = 500) => `${weight} ${size}px system-ui, "Segoe UI", Roboto, sans-serif`;
export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
export const nextFrame = () => new Promise(requestAnimationFrame);
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
