import assert from "node:assert/strict";
import { test } from "node:test";
import { addressFrom, reach } from "../../../assets/js/features/live/reach.js";

const [closed, open] = [false, true].map((listens) => ({ listens, addresses: listens ? ["192.168.1.7"] : [] }));

test("an address that phones cannot use is named, with what to do", () => {
  assert.match(reach("http://127.0.0.1:8050/", closed, "127.0.0.1").problem, /--host 0\.0\.0\.0/);
  for (const host of ["localhost", "0.0.0.0", "[::1]"])
    assert.match(reach(`http://${host}:8050/`, open, host).problem, /perhaps 192\.168\.1\.7/);
  assert.match(reach("http://169.254.3.4/", open, "169.254.3.4").problem, /unlikely/);
});

test("a private address gets a note, and a proxy before a loopback server gets nothing", () => {
  assert.match(reach("http://10.0.0.5/", open, "localhost").note, /same Wi-Fi/);
  assert.deepEqual(reach("https://school.test/svm/", closed, "school.test"), { problem: "", note: "" });
});

test("a typed address keeps the page's port and prefix", () => {
  const root = new URL("http://localhost:8050/svm/");
  assert.equal(addressFrom(" 192.168.1.7 ", root), "http://192.168.1.7:8050/svm/");
  assert.equal(addressFrom("https://school.test/x/class", root), "https://school.test/x/");
  assert.equal(addressFrom("not one", root), null);
});

test("a port that is typed is kept", () => {
  assert.equal(addressFrom("192.168.1.7:9000", new URL("http://localhost:8050/")), "http://192.168.1.7:9000/");
});

test("a loopback server behind another address gets a note, and one that listens gets no advice to restart", () => {
  assert.match(reach("https://school.test/", closed, "localhost").note, /proxy or tunnel/);
  assert.equal(reach("https://school.test/", open, "localhost").note, "");
  assert.match(reach("http://localhost/", closed, "school.test").problem, /network settings/);
});
