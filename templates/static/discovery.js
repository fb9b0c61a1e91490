// Refines a list in place. Without this file the same buttons load the page anew.
import { say } from "./cards.js";
import { makeInteractive } from "./map.js";

const form = document.getElementById("search");
let latest;

async function refine(button) {
  const status = document.getElementById("status");
  const shown = document.getElementById("answer");
  const request = (latest = fetch(form.action, { method: "POST", body: new FormData(form, button) }));
  shown.setAttribute("aria-busy", "true");
  const text = await request.then((reply) => reply.text()).catch(() => "");
  if (request !== latest) return;
  const page = new DOMParser().parseFromString(text, "text/html");
  const fresh = page.getElementById("answer");
  if (!fresh) {
    shown.removeAttribute("aria-busy");
    const reason = page.querySelector("#problem") ?? page.querySelector("main p");
    status.textContent = reason?.textContent ?? "The site did not answer. Try again.";
    return;
  }
  const top = button?.closest("li")?.getBoundingClientRect().top;
  shown.replaceWith(fresh);
  document.getElementById("seeds").replaceWith(page.getElementById("seeds"));
  makeInteractive(fresh.querySelector(".map"));
  showLink();
  offerCopy();
  if (button) keepPlace(button, top);
  status.textContent = button ? "The list is updated with your marks." : "The list is updated.";
}

// The paper that has moved up into the marked one's place takes its focus and its spot on screen.
function keepPlace(button, top) {
  const successor = document.getElementById(button.id);
  if (successor) scrollBy(0, successor.closest("li").getBoundingClientRect().top - top);
  (successor ?? document.getElementById("list")).focus({ preventScroll: true });
}

// The address bar then has an address that can be reloaded, bookmarked or shared.
function showLink() {
  history.replaceState(null, "", document.getElementById("share").href);
}

function offerCopy() {
  const button = form.querySelector("[data-copy]");
  button.hidden = false;
  button.addEventListener("click", async () => {
    const field = document.getElementById("link");
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      say("The link is copied.");
    } catch {
      say("The link is selected. Copy it with Ctrl+C."); // Plain HTTP has no clipboard.
    }
  });
}

if (form) {
  if (!location.search) showLink();
  offerCopy();
  document.getElementById("update").style.display = "none";
  document.getElementById("dials").addEventListener("change", () => refine());
  form.addEventListener("submit", (event) => {
    if (event.submitter?.name !== "mark") return;
    event.preventDefault();
    if (!event.submitter.closest("[aria-busy]")) refine(event.submitter);
  });
  makeInteractive(form.querySelector(".map"));
}
