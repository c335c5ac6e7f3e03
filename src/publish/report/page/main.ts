import "./licences.js";
import type { DayRange } from "../../../base/values/day.js";
import { DATA_ELEMENT, type ReportData } from "../data.js";
import { unpack } from "../unpack.js";
import { clouds, origins, pivot, users, warehouses } from "./breakdowns.js";
import { budgets } from "./budgets.js";
import { type Choose, currenciesOf, FILTERS, readChoice, writeChoice } from "./choice.js";
import { contentsBar, type Part } from "./contents.js";
import { type Child, h } from "./dom.js";
import { doubtNotice, doubtsOf } from "./doubts.js";
import { filterBar, filterLabel } from "./filters.js";
import { governance } from "./governance.js";
import { badges, colophon, masthead, notices, tiles } from "./headline.js";
import { namesOf } from "./names.js";
import { bases, products, resources, workspaces } from "./products.js";
import { savings } from "./savings.js";
import { Selection } from "./selection.js";
import { dailyTrend, monthlyTrends } from "./trends.js";
import { rangeName } from "./wording.js";

const pair = (cards: readonly HTMLElement[]): Child =>
  cards.length > 0 && h("div", { class: "pair" }, ...cards);

const nothing = (title: string, advice: Child): HTMLElement =>
  h("section", { id: "empty", class: "card empty" }, h("h2", {}, title), h("p", {}, advice));

/** Who pays, then what to do about it, then what the money was for. */
function partsOf(selection: Selection): Part[] {
  const { has_products } = selection.data;
  return [
    ["By month", pair(monthlyTrends(selection)), pivot(selection)],
    ["Users", users(selection)],
    ["Budgets", budgets(selection)],
    ["Savings", ...savings(selection)],
    ["Products", has_products && pair([products(selection), bases(selection)])],
    ["Resources", has_products && resources(selection), has_products && workspaces(selection)],
    ["Warehouses", warehouses(selection)],
    ["Origins", pair(origins(selection))],
    ["Clouds", clouds(selection)],
    ["Governance", ...governance(selection.data.governance)],
  ];
}

/** Says in words what the filters say, since paper has no filter bar. */
function scopeLine({ choice, nameOf }: Selection): string {
  const filters = FILTERS.flatMap((filter) => {
    const value = choice[filter];
    return value === null ? [] : [`${filterLabel(filter, choice)}: ${nameOf(filter, value)}`];
  });
  return [rangeName(choice), choice.currency, ...filters].filter(Boolean).join(" · ");
}

function show(root: HTMLElement, data: ReportData, range: DayRange): void {
  const initial = readChoice("", data, range);
  let choice = readChoice(location.hash, data, range);
  const nameOf = namesOf(data, () => choice.by);

  const choose: Choose = (change, focusOn) => {
    choice = { ...choice, ...change };
    try {
      history.pushState(null, "", writeChoice(choice, initial));
    } catch {
      // A sandboxed preview has no history; the filters work without it.
    }
    redraw();
    const target = focusOn === undefined ? null : document.getElementById(focusOn);
    target?.focus({ preventScroll: true });
    target?.closest("section, header")?.scrollIntoView();
  };

  const filters = filterBar(data, initial, nameOf, choose);
  const top = masthead(data);
  const contents = contentsBar();
  const content = h("div", { class: "content" });

  function redraw(): void {
    const selection = new Selection(data, choice, nameOf, choose);
    const reset = h(
      "button",
      { type: "button", class: "link", onclick: () => choose(initial, "title") },
      "Reset the filters",
    );
    const hasCost = selection.total.rows > 0;
    const overview = hasCost
      ? [tiles(selection), dailyTrend(selection)]
      : [nothing("No cost matches these filters", reset)];
    const parts: Part[] = hasCost ? partsOf(selection) : [["Budgets", budgets(selection)]];
    const body = [...overview, ...parts.flatMap(([, ...cards]) => cards)];
    contents.show([["Overview", top], ...parts]);
    filters.show(choice);
    (top.querySelector("#scope") as HTMLElement).textContent = scopeLine(selection);
    const doubts = doubtsOf(data, choice);
    top.querySelector(".badges")?.replaceWith(badges(data, doubts.length));
    content.replaceChildren(
      ...[doubtNotice(data, doubts), ...notices(selection, currenciesOf(data)), ...body].filter(
        (part) => part instanceof Node,
      ),
    );
  }

  addEventListener("popstate", () => {
    choice = readChoice(location.hash, data, range);
    redraw();
  });
  redraw();
  root.replaceChildren(top, contents.element, h("main", {}, filters.element, content), colophon(data));
}

function showEmpty(root: HTMLElement, data: ReportData): void {
  const advice = data.complete_through
    ? `Nothing was charged${data.entity ? ` to ${data.entity.value}` : ""} on the days that this report covers.`
    : "No day has been allocated yet. After “chargeback run”, make this report again.";
  root.replaceChildren(
    masthead(data),
    h("main", { class: "content" }, doubtNotice(data, data.doubts), nothing("No cost to show", advice)),
    colophon(data),
  );
}

async function start(root: HTMLElement): Promise<void> {
  try {
    const data = await unpack(JSON.parse(document.getElementById(DATA_ELEMENT)?.textContent ?? ""));
    if (data.range && data.costs.series.length) show(root, data, data.range);
    else showEmpty(root, data);
  } catch (error) {
    const advice = "The charts could not be shown. The file may be damaged, or this browser older than 2023.";
    root.querySelector("main")?.append(h("p", { class: "notice", role: "alert" }, advice));
    throw error;
  }
}

void start(document.getElementById("report") as HTMLElement);
