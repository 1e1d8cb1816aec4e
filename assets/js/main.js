/** Starts the page, once Dash has drawn its layout. */

import { startCards } from "./cards.js";
import { startWatch } from "./charts/watch.js";
import { startControls } from "./controls.js";
import { startEditor } from "./editor/editor.js";
import { dropOldFiles } from "./keep.js";
import { startPainter } from "./painter.js";
import { startPin } from "./pin.js";
import { startSession } from "./session.js";
import { startAddress } from "./sharing/address.js";
import { startEmbed } from "./sharing/embed.js";
import { startExport } from "./sharing/export.js";
import { startShare } from "./sharing/share.js";
import { configuration } from "./state.js";
import { startStatus } from "./status.js";
import { startTheme } from "./theme.js";
import { startTransport } from "./transport.js";
import { fileReady, startUpload } from "./upload.js";
import { startCompare } from "./views/compare.js";
import { startLessons } from "./views/lessons.js";
import { startStability } from "./views/stability.js";
import { startSweep } from "./views/sweep.js";
import { startViews } from "./views/views.js";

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
  startPainter(startWatch());
  startCards();
  startUpload();
  startEditor();
  startPin();
  startCompare();
  startStability();
  startSweep();
  startLessons();
  startViews();
  startShare();
  startExport();
  startEmbed();
  startAddress();
  dropOldFiles();
}
