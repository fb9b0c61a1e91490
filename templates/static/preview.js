// The preview at sign-up, which is ranked again after each rating.

// Replaces the list with a new one, unless a later press has overtaken the request for it.
export async function rankAgain(isLatest) {
  const list = document.querySelector("[data-reranks]");
  if (!list) return;
  const text = await fetch(list.dataset.reranks).then((reply) => reply.text()).catch(() => "");
  const fresh = new DOMParser().parseFromString(text, "text/html").querySelector("[data-reranks]");
  if (!fresh || !isLatest()) return;
  const focused = list.contains(document.activeElement);
  const known = new Set([...list.querySelectorAll(".paper")].map((card) => card.dataset.paper));
  const place = [...list.querySelectorAll(".paper")].filter((card) => !card.querySelector('[aria-pressed="true"]'))
    .indexOf(document.activeElement.closest(".paper"));
  if (list.querySelector(".rated[open]")) fresh.querySelector(".rated")?.setAttribute("open", "");
  list.replaceWith(fresh);
  const cards = [...fresh.querySelectorAll(".paper")];
  for (const card of cards) card.classList.toggle("arrived", !known.has(card.dataset.paper));
  if (focused) cards[Math.max(place, 0)]?.focus({ preventScroll: place < 0 });
}
