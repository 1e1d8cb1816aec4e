/** Whether phones can reach the address in the QR code, and what to do if they cannot. */

const ONLY_HERE = /^(localhost|.*\.localhost|127\..*|0\.0\.0\.0|\[::1?\])$/;
const SELF_ASSIGNED = /^(169\.254\..*|\[fe80:.*)$/;
const NEARBY = /^(10\..*|192\.168\..*|172\.(1[6-9]|2\d|3[01])\..*|.*\.local|[^.]*)$/;

/**
 * @param {string} link the one that students get
 * @param {{listens: boolean, addresses: string[]}} server whether it listens beyond loopback, and where it may be
 * @param {string} here the host name of the teacher's own page
 * @returns {{problem: string, note: string}}
 */
export function reach(link, { listens, addresses }, here) {
  const { hostname } = new URL(link);
  let problem = "";
  if (ONLY_HERE.test(here) && ONLY_HERE.test(hostname) && !listens)
    problem =
      "Phones cannot reach this server, which listens only on this computer. Stop it, start it with “dsvm serve --host 0.0.0.0” or “make run ARGS=--host=0.0.0.0”, and reload this page. Behind a proxy, open this page through the proxy.";
  else if (ONLY_HERE.test(hostname))
    problem = `Phones cannot use “${hostname}”, which on a phone means the phone itself. Give this computer’s address on the Wi-Fi, ${addresses.length ? `perhaps ${addresses.join(" or ")}` : "which is in its network settings"}.`;
  else if (SELF_ASSIGNED.test(hostname))
    problem =
      "Phones are unlikely to reach this address, which a computer gives itself when it has no network. Join the phones’ Wi-Fi, and give the new address.";
  let note =
    !problem && NEARBY.test(hostname)
      ? "Phones must be on the same Wi-Fi. Try one first: some networks keep devices apart."
      : "";
  if (!problem && ONLY_HERE.test(here) && !listens)
    note = "This server listens only on this computer, so that address works only through a proxy or tunnel.";
  return { problem, note };
}

/** What was typed as a whole address, with the page's own port and path unless it has others. @param {string} typed @param {URL} root @returns {string | null} */
export function addressFrom(typed, root) {
  const bare = !/^https?:\/\//i.test(typed.trim());
  const text = bare ? `${root.protocol}//${typed.trim()}` : typed.trim();
  let url;
  try {
    url = new URL(text);
  } catch {
    return null;
  }
  if (bare) url.port ||= root.port;
  const path = url.pathname.replace(/\/class\/?$/, "/");
  return url.origin + (path === "/" ? root.pathname : path.replace(/\/?$/, "/"));
}
