import { sentence } from "./dom.js";

const toast = document.querySelector("#toast");
let toastTimer;

export const sitePath = (site) => `api/sites/${encodeURIComponent(site)}`;

/** Throws an error with the server's message and its status. */
export async function call(path, body) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const method = body ? "POST" : "GET";
  const response = await fetch(path, { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(60_000) });
  if (!response.ok) {
    throw Object.assign(new Error((await response.json()).message), { status: response.status });
  }
  return response;
}

/** Runs an action once at a time, and shows what came of it. A button that was really disabled would lose the focus. */
export async function attempt(button, action) {
  if (button.ariaDisabled) return;
  button.ariaDisabled = "true";
  try {
    toast.textContent = sentence(await action());
    toast.className = "";
  } catch (error) {
    toast.textContent = sentence(error.message);
    toast.className = "failed";
  }
  button.ariaDisabled = null;
  toast.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.hidden = true), 8000);
}

const post = async (path, body) => (await (await call(path, body)).json()).message;

export const order = (site, body) => post(`${sitePath(site)}/orders`, body);

export function command(site, body) {
  const operator = document.querySelector("#operator").value.trim() || undefined;
  return post(`${sitePath(site)}/commands`, { ...body, operator });
}

export async function downloadCase(site, decision) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await call(`${sitePath(site)}/decisions/${decision}/case`)).blob());
  link.download = `${site}-${decision}.json`;
  link.click();
  URL.revokeObjectURL(link.href);
  return "Saved. Solve it again with: headgate solve FILE";
}
