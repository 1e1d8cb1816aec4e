/** The dashboard's entry. components/web/bundler.py joins all that it imports into one script. */

import { byId } from "./lib/dom.js";
import { start } from "./main.js";

start(JSON.parse(byId("configuration").textContent));
