/** The goal panel's page: shows what it is sent, and reports clicks. */
import type { FromPage, ToPage } from "../src/messages";

const host = acquireVsCodeApi();
const main = document.querySelector("main") as HTMLElement;
/** Whether each section that the user has opened or closed is open. */
const chosen = new Map<string, boolean>();
let shown = "";

function send(command: string, line = 0, character = 0): void {
  host.postMessage({ command, line, character } satisfies FromPage);
}

function controls(): HTMLElement[] {
  return [...main.querySelectorAll<HTMLElement>("[data-key]")].filter((control) => control.checkVisibility());
}

/** Replaces the content, keeping the focus and the sections that the user opened or closed. */
function show(html: string): void {
  const focused = (document.activeElement as HTMLElement | null)?.dataset.key;
  main.innerHTML = shown = html;
  for (const details of main.querySelectorAll("details")) {
    details.open = chosen.get(details.id) ?? details.open;
    details.addEventListener("toggle", () => chosen.set(details.id, details.open));
  }
  if (document.hasFocus())
    controls()
      .find((control) => control.dataset.key === focused)
      ?.focus();
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.html !== shown) show(data.html);
  main.ariaBusy = String(data.stale);
});

main.addEventListener("click", (event) => {
  const control = (event.target as Element).closest<HTMLElement>("[data-command]");
  if (!control) return;
  event.preventDefault();
  const { command = "", line = 0, character = 0 } = control.dataset;
  send(command, Number(line), Number(character));
});

window.addEventListener("keydown", (event) => {
  if (event.key === "Escape") send("leave");
  if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
  event.preventDefault();
  const all = controls();
  const index = all.indexOf(document.activeElement as HTMLElement);
  all.at(event.key === "ArrowDown" ? (index + 1) % all.length : Math.max(index, 0) - 1)?.focus();
});

// The keyboard starts on the first action, or else wherever it can.
window.addEventListener("focus", () => {
  if (document.activeElement !== document.body) return;
  (main.querySelector<HTMLElement>(".actions button") ?? controls()[0])?.focus({ preventScroll: true });
});

send("ready");
