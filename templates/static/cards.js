// Makes the buttons of paper cards act in place. Without this file they are ordinary forms.
// A button shows as pressed only when the site has answered that the press is stored.
import { showCorrection } from "./corrections.js";
import { rankAgain } from "./preview.js";

const TOAST_SECONDS = 8;
const ANSWER_SECONDS = 30;
const toast = document.getElementById("toast");
const presses = []; // The presses that Undo can reverse, oldest first.
const underWay = new Map(); // By subject, the latest press that has no answer yet.
const failures = new Map(); // By subject, why its latest press was not stored.
let latest;
let unsent = 0;
let toastTimer;

const isPressed = (button) => button.getAttribute("aria-pressed") === "true";
const formKey = (button) => button.form.elements.form_key?.value ?? "";
const buttonsOf = (subject) => [...document.querySelectorAll(`[data-subject="${CSS.escape(subject)}"]`)];

export function say(text, canUndo = false) {
  toast.replaceChildren(text);
  if (canUndo) {
    toast.append(Object.assign(document.createElement("button"), { className: "plain", textContent: "Undo", onclick: undo }));
  }
  clearTimeout(toastTimer);
  if (!underWay.size) toastTimer = setTimeout(() => toast.replaceChildren(), TOAST_SECONDS * 1000);
}

// Returns what the site says about the change. A save has a description, and the others have none.
async function post(address, body) {
  const reply = await fetch(address, {
    method: "POST",
    body,
    headers: { "X-Requested-With": "fetch" },
    redirect: "manual",
    keepalive: true, // The request goes on when the page is left.
    signal: AbortSignal.timeout(ANSWER_SECONDS * 1000),
  }).catch(() => null);
  if (!reply) throw new Error("The site did not answer. Try again.");
  if (reply.type === "opaqueredirect") throw new Error("You are signed out. Sign in again.");
  if (reply.ok) return reply.status === 204 ? {} : reply.json();
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  throw new Error(page.querySelector("main p")?.textContent ?? "Try again.");
}

// For a collection, Relevant means that it holds the paper. So each of the two buttons follows the other.
function mirror(card, collections) {
  const [relevant, irrelevant] = ["r", "x"].map((key) => card?.querySelector(`[data-key="${key}"]`));
  const collection = relevant && new URL(relevant.dataset.do, location).searchParams.get("collection");
  if (!collection) return;
  if (collections) relevant.setAttribute("aria-pressed", collections.includes(Number(collection)));
  if (isPressed(relevant)) irrelevant.setAttribute("aria-pressed", false);
  for (const one of card.querySelectorAll(`[data-collection="${collection}"]`)) one.setAttribute("aria-pressed", isPressed(relevant));
}

// Posts to one of a subject's addresses, and shows the result on its buttons.
async function store(button, address) {
  const { subject, undo: release } = button.dataset;
  const before = (isPressed(button) ? button : buttonsOf(subject).find(isPressed))?.dataset.do ?? release;
  const body = new URLSearchParams({ form_key: formKey(button) });
  const { collections, saved, ...described } = await post(address, body);
  for (const one of buttonsOf(subject)) {
    const { collection, do: action } = one.dataset;
    const isSaved = collection ? collections?.includes(Number(collection)) : saved;
    one.setAttribute("aria-pressed", collections ? isSaved : action === address);
  }
  mirror(button.closest(".paper"), collections);
  if (subject.startsWith("rate ")) new Set(buttonsOf(subject).map((one) => one.closest(".paper"))).forEach(showCorrection);
  const message = address === release ? "Removed." : button.dataset.done;
  return { message, undo: before, ...described };
}

// The reason stays under the buttons until they are pressed with success.
function showFailure(subject) {
  for (const actions of new Set(buttonsOf(subject).map((button) => button.closest(".actions")))) {
    [...actions.querySelectorAll(".error")].find((note) => note.dataset.about === subject)?.remove();
    if (!failures.has(subject)) continue;
    const note = Object.assign(document.createElement("p"), { className: "error", textContent: `Not saved. ${failures.get(subject)}` });
    note.dataset.about = subject;
    actions.append(note);
  }
}

function report() {
  const last = latest;
  if (underWay.size) say("Saving…");
  else if (failures.size > 1) say(`${failures.size} changes were not saved. Their cards say why.`);
  else if (failures.size) say(`One change was not saved. ${[...failures.values()][0]}`);
  else {
    say(last.result?.message ?? "Nothing has changed.", Boolean(last.result?.undo));
    rankAgain(() => last === latest);
  }
}

// Runs a press. It waits only for earlier presses on its own subject, which must arrive in order.
function start(button, work) {
  const { subject } = button.dataset;
  const earlier = underWay.get(subject);
  const current = (latest = { button });
  underWay.set(subject, current);
  button.setAttribute("aria-busy", true);
  current.ended = (async () => {
    unsent++;
    await earlier?.ended;
    unsent--;
    try {
      current.result = await work();
      failures.delete(subject);
    } catch (error) {
      failures.set(subject, error.message);
    }
    if (underWay.get(subject) === current) {
      underWay.delete(subject);
      for (const one of buttonsOf(subject)) one.removeAttribute("aria-busy");
    }
    showFailure(subject);
    report();
  })();
  report();
  return current;
}

// Presses a button, or releases a pressed one unless `canRelease` is false.
export function press(button, canRelease = true) {
  const waiting = underWay.get(button.dataset.subject);
  if (waiting?.button === button && waiting === presses.at(-1)) return; // A double click is one press.
  // Today leaves out rated papers. With this address, Back and a reload show the same list.
  const address = button.closest("[data-address]")?.dataset.address;
  if (address) history.replaceState(null, "", address);
  presses.push(start(button, async () => {
    if (!isPressed(button)) return store(button, button.dataset.do);
    if (!canRelease) return { message: button.dataset.done };
    const result = await store(button, button.dataset.undo);
    button.dataset.do = result.undo; // So pressing it again puts a paper back in all its collections.
    return result;
  }));
}

export function undo() {
  const last = presses.findLast((one) => one.result?.undo || underWay.has(one.button.dataset.subject));
  if (!last) return;
  presses.length = presses.indexOf(last);
  last.button.closest(".paper")?.focus();
  start(last.button, async () => {
    if (last.result?.undo) {
      await store(last.button, last.result.undo).catch((error) => {
        presses.push(last);
        throw error;
      });
    }
    return { message: "Undone." };
  });
}

// Stores why a paper is irrelevant, or undoes the rating. Both are presses on its Irrelevant button.
function correct(choice, irrelevant) {
  const card = choice.closest(".paper");
  if (!choice.value) {
    card.focus({ preventScroll: true });
    return press(irrelevant);
  }
  const body = new URLSearchParams({ form_key: formKey(irrelevant), reason: choice.value });
  start(irrelevant, async () => {
    await post(choice.formAction, body);
    await showCorrection(card);
    return { message: choice.value === "none" ? "The reason is taken back." : "The reason is saved." };
  });
}

document.addEventListener("submit", (event) => {
  const button = event.submitter;
  const irrelevant = button?.closest(".correction")?.closest(".paper").querySelector('[data-key="x"]');
  if (!irrelevant && !button?.dataset.subject) return;
  event.preventDefault();
  if (irrelevant) correct(button, irrelevant);
  else press(button);
});

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    // A key presses a button of the menu with a click that has no position.
    if (!menu.contains(event.target) && event.detail) menu.open = false;
  }
});

// Leaving would drop a press that has not been sent, so the browser asks first.
addEventListener("beforeunload", (event) => {
  if (unsent) event.preventDefault();
});

// A page that the browser has kept in memory lacks what was pressed on other pages since.
addEventListener("pageshow", (event) => {
  if (event.persisted && document.querySelector("[data-subject]")) location.reload();
});
