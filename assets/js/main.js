/** Starts each part of the page. */

import { startClassify } from "./features/data/classify.js";
import { startPainter } from "./features/data/painter.js";
import { startUpload } from "./features/data/upload.js";
import { startEditor } from "./features/editor/editor.js";
import { startAct } from "./features/events/act.js";
import { startAddress } from "./features/sharing/address.js";
import { startEmbed } from "./features/sharing/embed.js";
import { startExport } from "./features/sharing/export.js";
import { startShare } from "./features/sharing/share.js";
import { startCards } from "./features/shell/cards.js";
import { startControls } from "./features/shell/controls.js";
import { startFocus } from "./features/shell/focus.js";
import { startHelp } from "./features/shell/help.js";
import { startMenus } from "./features/shell/menus.js";
import { startPanel } from "./features/shell/panel.js";
import { startPin } from "./features/shell/pin.js";
import { startScoreboard } from "./features/shell/scoreboard.js";
import { startStatus } from "./features/shell/status.js";
import { startTheme } from "./features/shell/theme.js";
import { startTransport } from "./features/shell/transport.js";
import { startDash } from "./features/views/dash.js";
import { startLessons } from "./features/views/lessons.js";
import { startListener } from "./features/views/listener.js";
import { startViews } from "./features/views/views.js";
import { startWatch } from "./features/views/watch.js";
import { startWhy } from "./features/views/why.js";
import { dropOldFiles } from "./lib/keep.js";
import { startSession } from "./model/session.js";
import { configuration } from "./model/state.js";

/** @param {Configuration} fromServer */
export function start(fromServer) {
  Object.assign(configuration, fromServer);
  startStatus();
  startSession();
  startControls();
  startPanel();
  startTheme();
  startTransport();
  const decision = startWatch();
  startPainter(decision);
  startAct(decision);
  startWhy();
  startCards();
  startScoreboard();
  startMenus();
  startFocus();
  startHelp();
  startUpload();
  startClassify();
  startEditor();
  startPin();
  startLessons();
  startListener();
  startViews();
  startDash();
  startShare();
  startExport();
  startEmbed();
  startAddress();
  dropOldFiles();
}
