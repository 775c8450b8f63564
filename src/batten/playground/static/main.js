// Starting the page. Each module reads and changes state.js, and watches it for what it shows.

import { get } from "./api.js";
import { startControls } from "./controls.js";
import { startDrawing } from "./drawing.js";
import { startExporter } from "./exporter.js";
import { startGrid } from "./grid.js";
import { startHistory } from "./history.js";
import { startInspector } from "./inspector.js";
import { startKeyboard } from "./keyboard.js";
import { startLanes } from "./lanes.js";
import { startMeasures } from "./measures.js";
import { showFailure, startMessages } from "./messages.js";
import { startPointer } from "./pointer.js";
import { startRace } from "./race.js";
import { startScene } from "./scene.js";
import { startSources } from "./sources.js";
import { startView } from "./view.js";

function start(offer) {
  startMessages();
  startControls(offer);
  startMeasures();
  startLanes();
  startView();
  startSources(offer);
  startGrid();
  startDrawing();
  startRace();
  startHistory();
  startInspector();
  startPointer();
  startKeyboard();
  startExporter();
  startScene();
}

get("start").then(start, (error) => showFailure(error.message));
