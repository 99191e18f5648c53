// The served app's entry point: the viewer, and the controls that need a server.

import { connectFiles } from "./controls/files.js";
import { connectPicker } from "./controls/picker.js";
import { connectReactance } from "./controls/reactance.js";
import { connectStudies } from "./controls/studies.js";
import { appeared } from "./dom.js";
import { serverSource, watchServer } from "./server.js";
import { Session } from "./session.js";
import { createViewer } from "./viewer.js";

await appeared("map");
const session = new Session(serverSource());
const { map, actions } = createViewer(session);
connectPicker(session);
connectReactance(session);
connectStudies(session, actions);
connectFiles(session, map, actions);
session.start();
watchServer();
