// Find a truck or a site by any words of its name or id, whatever their case and accents.
"use strict";

const LISTED_MATCHES = 12;

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

class Search {
  /** Each entry has a `label`, a `note`, the `names` that it goes by, and `show()`. Earlier ones win a tie. */
  constructor(listEntries) {
    [this.input, this.list] = [byId("search"), byId("matches")];
    this.listEntries = listEntries;
    this.input.oninput = this.input.onfocus = () => this.offer();
    this.input.onblur = () => this.close();
    this.input.onkeydown = (event) => this.press(event);
    this.input.onchange = (event) => event.stopPropagation(); // it is no filter
    this.list.onmousedown = (event) => event.preventDefault(); // the box keeps the focus until the click
  }

  find(query) {
    this.entries ??= this.listEntries().map((entry) => ({ ...entry, names: entry.names.map(folded) }));
    const words = query.split(/\s+/);
    const rank = ({ names }) => (names.includes(query) ? 0 : names.some((name) => name.startsWith(query)) ? 1 : 2);
    const found = this.entries.filter(({ names }) => words.every((word) => names.some((name) => name.includes(word))));
    return found.sort((one, other) => rank(one) - rank(other));
  }

  offer() {
    const query = folded(this.input.value).trim();
    if (!query) return this.close();
    const found = this.find(query);
    this.matches = found.slice(0, LISTED_MATCHES);
    const option = (entry, index) =>
      element(
        "li",
        { id: `match-${index}`, role: "option", onclick: () => this.choose(entry) },
        element("b", {}, entry.label),
        element("small", {}, entry.note()),
      );
    const remarks = [
      found.length ? "" : "No site or truck has that name.",
      found.length > LISTED_MATCHES ? `${number(found.length - LISTED_MATCHES)} more; type more of the name.` : "",
      desk.idle.left_out ? "Sites that are not due are too many to be searched." : "",
    ];
    const remark = (text) => element("li", { className: "remark" }, text);
    this.list.replaceChildren(...this.matches.map(option), ...remarks.filter(Boolean).map(remark));
    this.list.hidden = false;
    this.input.ariaExpanded = "true";
    this.point(0);
  }

  point(index) {
    this.index = index;
    [...this.list.children].forEach((item, at) => (item.ariaSelected = at === index && at < this.matches.length));
    this.input.setAttribute("aria-activedescendant", `match-${index}`);
    this.list.children[index].scrollIntoView({ block: "nearest" });
  }

  press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") this.close();
    if (event.isComposing || !(step || event.key === "Enter")) return;
    event.preventDefault();
    if (this.list.hidden || !this.matches.length) return;
    if (step) this.point((this.index + step + this.matches.length) % this.matches.length);
    else this.choose(this.matches[this.index]);
  }

  choose(entry) {
    this.input.blur();
    entry.show();
  }

  close() {
    this.list.hidden = true;
    this.input.ariaExpanded = "false";
  }
}
