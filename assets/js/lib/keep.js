/** What this browser remembers. Storage may be barred or full, and then the page does without. */

/** @param {string} key @param {"localStorage" | "sessionStorage"} [where] @returns {any} */
export function recall(key, where = "localStorage") {
  try {
    return JSON.parse(window[where].getItem(`dsvm-${key}`) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} key @param {any} value @param {"localStorage" | "sessionStorage"} [where] */
export function remember(key, value, where = "localStorage") {
  try {
    window[where].setItem(`dsvm-${key}`, JSON.stringify(value));
  } catch {}
}

const KEPT_FILES = 3;
const KEPT_FOR_MS = 24 * 3600 * 1000;

/** @type {Map<string, Blob>} */
const files = new Map();

/** The tables of lessons, which last as long as the tab. @type {Map<string, Blob>} */
export const lessonFiles = new Map();

/** @param {(store: IDBObjectStore) => IDBRequest} use @returns {Promise<any>} */
function withFiles(use) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("dsvm");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "sha256" });
    opening.onerror = reject;
    opening.onblocked = reject;
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("files", "readwrite");
        const request = use(transaction.objectStore("files"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = reject;
      } catch (error) {
        reject(error); // as for a Blob in Safari's private windows
      }
      opening.result.close();
    };
  }).catch(() => undefined);
}

/** Keeps a copy, to send again if the server forgets it. @param {string} sha256 @param {Blob} blob */
export async function keepFile(sha256, blob) {
  files.delete(sha256);
  files.set(sha256, blob);
  if (files.size > KEPT_FILES) files.delete([...files.keys()][0]);
  await withFiles((store) => store.put({ sha256, blob, at: Date.now() }));
  await dropOldFiles();
}

export async function dropOldFiles() {
  const kept = ((await withFiles((store) => store.getAll())) ?? []).sort((a, b) => b.at - a.at);
  for (const [k, { sha256, at }] of kept.entries()) {
    if (k >= KEPT_FILES || at < Date.now() - KEPT_FOR_MS) await withFiles((store) => store.delete(sha256));
  }
}

/** @param {string} sha256 @returns {Promise<Blob | undefined>} */
export const keptFile = async (sha256) =>
  files.get(sha256) ?? lessonFiles.get(sha256) ?? (await withFiles((store) => store.get(sha256)))?.blob;
