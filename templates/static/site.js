// Optional conveniences. Every page works without this file.
import "./keys.js";

// Submits a rating from a mail link. The server asks for this only if this browser has rated before.
function pressWhenSeen(form) {
  // Only the click in the mail means it. Back or a reload would store a rating that was undone.
  if (performance.getEntriesByType("navigation")[0].type !== "navigate") return;
  if (document.visibilityState === "visible" && !document.prerendering) form.submit();
  else document.addEventListener("visibilitychange", () => pressWhenSeen(form), { once: true });
}

// Polls a page that is being prepared, and replaces only the parts that have changed.
async function followProgress() {
  const pending = document.querySelector("[data-pending]");
  if (!pending) return;
  const reply = await fetch(pending.dataset.pending).catch(() => null);
  if (reply?.status === 404) return;
  if (reply?.ok) {
    const fresh = new DOMParser().parseFromString(await reply.text(), "text/html");
    for (const part of fresh.querySelectorAll("[data-refresh]")) {
      const shown = document.getElementById(part.id);
      if (shown.dataset.refresh !== part.dataset.refresh) shown.replaceWith(part);
      if (part.dataset.submit) document.getElementById(part.dataset.submit).submit();
    }
  }
  setTimeout(followProgress, 1500);
}

// A suggestion is a name, or a value with a label. The browser hides one without the typed text.
function option(suggestion, typed) {
  const { value = suggestion, label = "" } = suggestion;
  const shown = [value, label].some((text) => text.toLowerCase().includes(typed.toLowerCase()));
  return new Option(shown ? label : `${label} for “${typed}”`.trim(), value);
}

// A one-line box would run pasted titles together.
function joinPastedLines(event) {
  const lines = event.clipboardData.getData("text").split("\n").map((line) => line.trim()).filter(Boolean);
  if (lines.length < 2) return;
  event.preventDefault();
  event.target.setRangeText(lines.join("; "), event.target.selectionStart, event.target.selectionEnd, "end");
}

function suggestNames(input) {
  const kind = input.dataset.suggestWith;
  const list = document.createElement("datalist");
  list.id = `${input.id}-names`;
  input.after(list);
  input.setAttribute("list", list.id);
  let timer;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const typed = input.value;
      const query = new URLSearchParams({ typed: typed.slice(0, 200) });
      if (kind) query.set(kind, input.form.elements[kind].value);
      const reply = await fetch(`${input.dataset.suggest}?${query}`).catch(() => null);
      const found = reply?.ok && !reply.redirected ? await reply.json() : [];
      if (input.value === typed) list.replaceChildren(...found.map((one) => option(one, typed)));
    }, 150);
  });
}

document.querySelectorAll("form[data-press]").forEach(pressWhenSeen);
document.querySelectorAll("input[data-suggest]").forEach(suggestNames);
document.querySelector("[data-joins-lines]")?.addEventListener("paste", joinPastedLines);
document.querySelector("[data-print]")?.addEventListener("click", () => print());
for (const needsScripts of document.querySelectorAll(".keys, [data-print]")) needsScripts.hidden = false;
if (matchMedia("(min-width: 60rem)").matches) document.querySelector("[data-open-if-wide]")?.setAttribute("open", "");
setTimeout(followProgress, 1000);
