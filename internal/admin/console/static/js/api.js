// Requests to the admin API.
import { stale } from "./state.js";
import { replaceToken, token } from "./token.js";

/** The server answered, and said no. */
export class Refusal extends Error {}

/**
 * @param {string} path below /api/
 * @param {RequestInit} [init]
 * @returns {Promise<Response>}
 */
export async function request(path, init) {
  const sent = token();
  const response = await fetch(`api/${path}`, { ...init, headers: sent ? { Authorization: `Bearer ${sent}` } : {} }).catch(() => {
    throw new Error("the exchange does not answer");
  });
  if (response.status === 401) {
    await replaceToken(sent);
    return request(path, init);
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new Refusal(body.error ?? `${response.status} ${response.statusText}`);
}

/**
 * @template Answer
 * @param {string} path
 * @param {Record<string, string>} [query]
 * @returns {Promise<Answer>}
 */
export async function get(path, query) {
  return (await request(query ? `${path}?${new URLSearchParams(query)}` : path)).json();
}

/**
 * @template Answer
 * @param {string} path
 * @param {string} body
 * @returns {Promise<Answer>}
 */
export async function post(path, body) {
  return (await request(path, { method: "POST", body })).json();
}

/**
 * Keeps a panel fresh while it is on show, with one request at a time.
 * @param {HTMLElement} panel
 * @param {() => Promise<void>} refresh
 * @param {(refusal: string) => void} [refused]
 */
export function poll(panel, refresh, refused) {
  let busy = false;
  let again = false;
  const run = async () => {
    again = busy;
    if (busy || document.hidden || panel.closest("[hidden]")) return;
    busy = true;
    // A lost connection is the stream's to report.
    await refresh().catch((error) => error instanceof Refusal && refused?.(error.message));
    busy = false;
    if (again) await run();
  };
  stale.watch(run);
}
