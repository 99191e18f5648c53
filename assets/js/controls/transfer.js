// The slider that sets the MW of the event's last transfer.

import { byId } from "../dom.js";
import { number } from "../format.js";
import { createSlider } from "./slider.js";

export function connectTransfer(session) {
  const move = (mw) => ({ ...session.state, mw: String(mw) });
  const show = createSlider(byId("transfer"), session, { id: "transfer-slider", move });

  function update() {
    if (!session.answer?.transfer) return;
    const { ends, mw, stops } = session.answer.transfer;
    const value = Number(session.state.mw ?? mw);
    const ticks = ["0", "", `${stops.at(-1).toLocaleString("en")} MW`];
    // The range must not change under the pointer.
    const range = session.isDragging ? {} : { stops, ticks };
    show({ label: "Power sent", detail: ends, value, text: `${number(value)} MW`, ...range });
  }

  session.on("state", update);
  session.on("shown", update);
}
