// The bearer token: asked for when the server wants one, and kept for this tab alone.
import { fill, find, input, onSubmit } from "./dom.js";

const key = "lowlat.token";
const dialog = find("login", HTMLDialogElement);

/** @type {(() => void)[]} */
const waiting = [];

export const token = () => sessionStorage.getItem(key) ?? "";

/**
 * Resolves once there is another token to try.
 * @param {string} refused
 * @returns {Promise<void>}
 */
export function replaceToken(refused) {
  if (token() !== refused) return Promise.resolve();
  fill({ "login-note": refused ? "That token was refused." : "It is kept until this tab closes." });
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => waiting.push(resolve));
}

onSubmit("login-form", () => {
  sessionStorage.setItem(key, input("token").value.trim());
  input("token").value = "";
});

// However it closes, the requests go again: without a good token, they bring it back.
dialog.addEventListener("close", () => {
  for (const resolve of waiting.splice(0)) resolve();
});
