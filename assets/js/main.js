/** Starts the page, once Dash has drawn its layout. */

import { startCards } from "./cards.js";
import { startWatch } from "./charts/watch.js";
import { startControls } from "./controls.js";
import { startEditor } from "./editor/editor.js";
import { dropOldFiles } from "./keep.js";
import { startPainter } from "./painter.js";
import { startSession } from "./session.js";
import { configuration, load } from "./state.js";
import { startStatus } from "./status.js";
import { startTheme } from "./theme.js";
import { startTransport } from "./transport.js";
import { fileReady, startUpload } from "./upload.js";

/** @param {Record<string, any>} given from components/panels/page.py */
export function start(given) {
  if (window.dsvm) return;
  window.dsvm = { fileReady }; // what Dash's callbacks call
  Object.assign(configuration, given);
  startTheme();
  startStatus();
  startSession();
  startControls();
  startTransport();
  startCards();
  startPainter(startWatch());
  startUpload();
  startEditor();
  load({});
  dropOldFiles();
}
