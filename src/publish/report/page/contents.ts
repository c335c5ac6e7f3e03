// The bar that jumps between the page's parts. It has buttons, since the address's fragment holds the filters.
import { type Child, h } from "./dom.js";

export type Part = readonly [label: string, ...cards: Child[]];

interface Stop {
  readonly button: HTMLElement;
  readonly target: HTMLElement;
}

/** How far below the bar a part may start, and still be the one that is being read. */
const SLACK_PIXELS = 40;

function goTo(target: HTMLElement): void {
  target.querySelector<HTMLElement>("h1, h2")?.focus({ preventScroll: true });
  target.scrollIntoView();
}

export function contentsBar(): { element: HTMLElement; show: (parts: readonly Part[]) => void } {
  const element = h("nav", { class: "contents", "aria-label": "Sections" });
  let stops: readonly Stop[] = [];

  function markCurrent(): void {
    // The last part may be too short to reach the top.
    const atEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
    const line = atEnd ? innerHeight : element.offsetHeight + SLACK_PIXELS;
    const current =
      stops.filter(({ target }) => target.getBoundingClientRect().top <= line).at(-1) ?? stops[0];
    if (!current || current.button.hasAttribute("aria-current")) return;
    for (const { button } of stops) button.removeAttribute("aria-current");
    const { button } = current;
    button.setAttribute("aria-current", "true");
    element.scrollLeft = button.offsetLeft - (element.clientWidth - button.offsetWidth) / 2;
  }

  function show(parts: readonly Part[]): void {
    stops = parts.flatMap(([label, ...cards]) => {
      const target = cards.find((card) => card instanceof HTMLElement);
      if (!target) return [];
      return [{ target, button: h("button", { type: "button", onclick: () => goTo(target) }, label) }];
    });
    element.replaceChildren(...stops.map(({ button }) => button));
    requestAnimationFrame(markCurrent);
  }

  addEventListener("scroll", markCurrent, { passive: true });
  return { element, show };
}
