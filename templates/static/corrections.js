// The part of a card that asks why its paper is irrelevant, and then shows what moved.

const requests = new WeakMap(); // For each such part, the latest request to fill it.

// The keys go on to the next card at once, and it must not be pushed out of view from above.
function fill(part, ...children) {
  const reached = document.activeElement.closest(".paper");
  const top = reached?.getBoundingClientRect().top;
  part.replaceChildren(...children);
  if (reached) scrollBy(0, reached.getBoundingClientRect().top - top);
}

// Shows what the rating's own page has there, or nothing if the paper is not marked irrelevant.
export async function showCorrection(card) {
  const shown = card?.querySelector(".correction");
  if (!shown) return;
  const isWanted = card.querySelector('[data-key="x"][aria-pressed="true"]');
  const request = isWanted && fetch(shown.dataset.page).then((reply) => reply.text()).catch(() => "");
  requests.set(shown, request);
  if (!request) return fill(shown);
  const fresh = new DOMParser().parseFromString(await request, "text/html").querySelector(".correction");
  if (requests.get(shown) !== request) return;
  const hadFocus = shown.contains(document.activeElement);
  const link = Object.assign(document.createElement("a"), { href: shown.dataset.page, textContent: "Open this rating’s page" });
  fill(shown, ...(fresh?.childNodes ?? [link]));
  if (hadFocus) shown.firstElementChild?.focus({ preventScroll: true });
}
