// Starting the page. Each module reads and changes the state, and watches it for what it shows.

import { get } from "./common/api.js";
import { startHistory } from "./common/history.js";
import { showFailure, startMessages } from "./common/messages.js";
import { startScene } from "./common/scene.js";
import { startView } from "./common/view.js";
import { startExporter } from "./files/exporter.js";
import { startKeeping } from "./files/keeping.js";
import { startSources } from "./files/sources.js";
import { startControls } from "./panels/controls.js";
import { startLanes } from "./panels/lanes.js";
import { startMeasures } from "./panels/measures.js";
import { startDrawing } from "./stage/drawing.js";
import { startGrid } from "./stage/grid.js";
import { startInspector } from "./stage/inspector.js";
import { startKeyboard } from "./stage/keyboard.js";
import { startLayers } from "./stage/layers.js";
import { startPointer } from "./stage/pointer.js";
import { startRace } from "./stage/race.js";

function start(offer) {
  startMessages();
  startControls(offer);
  startMeasures();
  startLanes();
  startView();
  startSources(offer);
  startKeeping(offer);
  startGrid();
  startDrawing();
  startLayers();
  startRace();
  startHistory();
  startInspector();
  startPointer();
  startKeyboard();
  startExporter();
  startScene();
}

get("start").then(start, (error) => showFailure(error.message));
