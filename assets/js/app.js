// The served app's entry point: the viewer, and the controls that need a server.

import { connectBusMenu } from "./controls/bus-menu.js";
import { connectEditor } from "./controls/editor.js";
import { connectFiles } from "./controls/files.js";
import { connectPicker } from "./controls/picker.js";
import { connectReactance } from "./controls/reactance.js";
import { connectSnapshots } from "./controls/snapshots.js";
import { connectStudies } from "./controls/studies.js";
import { connectTransfer } from "./controls/transfer.js";
import { appeared, byId } from "./dom.js";
import { serverSource, watchServer } from "./server.js";
import { Session } from "./session.js";
import { createViewer } from "./viewer.js";

await appeared("map");
const session = new Session(serverSource());
const setProperties = (id, properties) => window.dash_clientside.set_props(id, properties);
const { map, side, actions } = createViewer(session, { setProperties, plot });
connectPicker(session);
connectSnapshots(session);
connectReactance(session);
connectTransfer(session);
actions.openBusMenu = connectBusMenu(session, map);
connectStudies(session, actions);
connectFiles(session, map, actions);
connectEditor(session, map, side, actions);
session.start();
watchServer();

function plot(holder, figure) {
  const graph = session.grid.graphs[holder];
  if (byId(holder).hasChildNodes()) setProperties(graph.props.id, { figure });
  else setProperties(holder, { children: { ...graph, props: { ...graph.props, figure } } });
}
