// Turns the mouse, the wheel and fingers into hover, tap, grab, pan and zoom.

const DRAG_PIXELS = { mouse: 4, pen: 8, touch: 10 };
const HOLD_MS = 400;

/** `grab(place, byFinger)` may give a handle with `follow` and `drop`, which then takes the drag from `pan`. */
export function connectGestures(surface, { hover, tap, grab, pan, zoom }) {
  const pointers = new Map();
  let start = null;
  let moved = false;
  let holding = 0;
  let handle = null;

  function placeOf(event) {
    const box = surface.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  function grip() {
    const [first, second = first] = pointers.values();
    const spread = Math.hypot(first.x - second.x, first.y - second.y);
    return { x: (first.x + second.x) / 2, y: (first.y + second.y) / 2, spread };
  }

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, (start = placeOf(event)));
    moved = pointers.size > 1;
    clearTimeout(holding);
    handle?.follow(null);
    handle = (!moved && grab(start, event.pointerType === "touch")) || null;
    if (event.pointerType !== "touch" || moved || handle) return;
    // A finger cannot hover, so holding it still does that, until the next touch.
    hover(null);
    holding = setTimeout(() => {
      if (!moved && pointers.delete(event.pointerId)) hover(start, true);
    }, HOLD_MS);
  });

  surface.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    if (!pointers.has(event.pointerId)) return hover(place, event.pointerType === "touch");
    moved ||= Math.hypot(place.x - start.x, place.y - start.y) > (DRAG_PIXELS[event.pointerType] ?? 4);
    if (!moved) return undefined;
    if (handle) return handle.follow(place);
    const before = grip();
    pointers.set(event.pointerId, place);
    const after = grip();
    surface.classList.add("dragged");
    pan(after.x - before.x, after.y - before.y);
    return before.spread && after.spread ? zoom(after.spread / before.spread, after) : undefined;
  });

  function release(event) {
    if (!pointers.delete(event.pointerId)) return;
    surface.classList.remove("dragged");
    if (event.type === "pointerup" && !moved) tap(start, event.shiftKey, event.pointerType === "touch");
    else if (event.type === "pointerup") handle?.drop(placeOf(event));
    else handle?.follow(null);
    handle = null;
  }

  surface.addEventListener("pointerup", release);
  surface.addEventListener("pointercancel", release);
  surface.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hover(null));
  surface.addEventListener("contextmenu", (event) => event.pointerType === "touch" && event.preventDefault());
  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      // A pinch on a touchpad arrives as small wheel steps with Ctrl held.
      zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), placeOf(event));
    },
    { passive: false },
  );
}
