// The choice of grid, with a size for the generated ones.

import { byId, element } from "../dom.js";

export function connectPicker(session) {
  const select = byId("grid");
  const size = element("input", { type: "number", step: "1", "aria-label": "Size of the generated grid" });
  byId("size").append(size);
  const openGrid = element("option");
  // An entry of its own, so that choosing the original is a change.
  const changedGrid = element("option");

  function open(grid) {
    const { view, dual, chart, axis, lesson } = session.state;
    session.go({ grid, suggest: "1", ...(lesson ? {} : { view, dual, chart, axis }) });
  }

  select.addEventListener("change", () => {
    const usualSize = select.selectedOptions[0].dataset.size;
    open(usualSize ? `${select.value}:${usualSize}` : select.value);
  });
  size.addEventListener("change", () => size.value && open(`${select.value}:${size.value}`));

  session.on("shown", () => {
    const name = session.state.grid ?? "";
    const [kind, given] = name.toLowerCase().split(":");
    const fits = (option) => option.value === name || (option.value === kind && (option.dataset.size || !given));
    changedGrid.remove();
    let option = [...select.options].find(fits);
    if (!option || option === openGrid) {
      option = Object.assign(openGrid, { value: name, textContent: session.grid.geometry.name });
      select.prepend(option);
    }
    if (session.state.edit && name !== "new") {
      option.before(Object.assign(changedGrid, { value: name, textContent: `Changed: ${option.textContent}` }));
      option = changedGrid;
    }
    option.selected = true;
    byId("size").hidden = !option.dataset.size;
    if (option.dataset.size) Object.assign(size, { min: option.dataset.least, value: given ?? option.dataset.size });
  });
}
