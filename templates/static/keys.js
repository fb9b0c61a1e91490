// Single keys for a list of paper cards. They act only on a card that can be seen.
import { press, say, undo } from "./cards.js";

const RATINGS = ["r", "x"];
const cards = () => [...document.querySelectorAll(".paper")];
let passed; // The page's last card, once the keys have moved beyond it.

// Returns the part of an element that is on the screen, from 0 to 1 if it fits or fills the screen.
function seen(element) {
  const { top, bottom, height } = element.getBoundingClientRect();
  return Math.max(Math.min(bottom, innerHeight) - Math.max(top, 0), 0) / Math.min(height, innerHeight);
}

// Returns the card that the keys have reached. After scrolling away from it there is none.
function reached() {
  const card = passed ?? document.activeElement.closest(".paper");
  return card && seen(card) >= 0.5 ? card : undefined;
}

const firstInView = () =>
  cards().find((card) => seen(card.querySelector("h1, h3")) > 0.5) ?? cards().find((card) => seen(card) >= 0.5);

function focus(element) {
  passed = undefined;
  element?.focus({ preventScroll: true });
  element?.scrollIntoView({ block: "nearest" });
}

function move(step, from = reached()) {
  if (!from) return focus(firstInView());
  if (from === passed && step < 0) return focus(from);
  const next = cards()[cards().indexOf(from) + step];
  focus(next ?? document.querySelector(step > 0 ? "a[rel=next]" : "a[rel=prev]") ?? from);
  if (!next && step > 0 && from.matches("li")) {
    from.blur();
    passed = from;
  }
}

function act(key) {
  if (passed && reached()) return say("That was the last paper on this page. Press k to go back to it.");
  const card = reached() ?? firstInView();
  const control = card?.querySelector(key === "o" ? "h3 a" : `[data-key="${key}"]`);
  if (!control) return;
  card.focus({ preventScroll: true });
  if (!RATINGS.includes(key) || !control.dataset.subject) return control.click();
  // A key never takes a rating away. The next card is then ready, so that each paper takes one key.
  press(control, false);
  if (card.matches("li")) move(1, card);
}

document.addEventListener("focusin", (event) => {
  if (event.target.closest(".paper")) passed = undefined;
});

const KEYS = {
  j: () => move(1),
  k: () => move(-1),
  u: undo,
  "/": () => document.querySelector("input[name=q]")?.focus(),
  ...Object.fromEntries([...RATINGS, "s", "a", "o", "f", "m"].map((key) => [key, () => act(key)])),
};

document.addEventListener("keydown", (event) => {
  const menu = event.target.closest(".menu[open]");
  if (menu && event.key === "Escape") {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
  const typing = event.target.closest("input, textarea, select");
  if (typing || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key] || !cards().length) return;
  event.preventDefault();
  if (!event.repeat || "jk".includes(event.key)) KEYS[event.key]();
});
