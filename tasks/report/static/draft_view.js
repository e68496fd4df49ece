// The changes asked for: their list beside the map, their marks on it, and the file and command that apply them.
"use strict";

const COMMAND_FIELDS = ["config", "output", "folder", "shell"];
const CHANGE_SIGNS = { move: "→", drop: "×", add: "+", out: "×" };

class DraftView {
  constructor(draft, map, onPlace) {
    Object.assign(this, { draft, onPlace, marks: L.layerGroup().addTo(map) });
    const folderKey = `command ${location.pathname.replace(/[^/]*$/, "")}`; // so that every day of an output shares them
    const shell = navigator.userAgent.includes("Windows") ? "powershell" : "sh";
    const fields = { config: "", output: outputOfPage(), folder: "~/Downloads", shell, ...remembered(folderKey) };
    for (const name of COMMAND_FIELDS) {
      byId(`command-${name}`).value = fields[name];
      byId(`command-${name}`).oninput = () => (remembered(folderKey, this.fields), this.showCommand());
    }
    byId("at").value = draft.at;
    byId("at").oninput = () => draft.update({ at: byId("at").value.slice(0, 5) });
    byId("now").onclick = () => {
      const at = new Date().toLocaleTimeString("en-GB", { timeZone: desk.zone, timeStyle: "short" });
      draft.update({ at: (byId("at").value = at) });
    };
    byId("undo").onclick = () => draft.undo();
    byId("clear").onclick = () => draft.replace([]);
    byId("save").onclick = () => this.save();
    byId("copy").onclick = () => this.copy();
    addEventListener("keydown", (event) => {
      const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z" && !event.target.matches("input");
      if (isUndo) draft.undo();
    });
  }

  get fields() {
    return Object.fromEntries(COMMAND_FIELDS.map((name) => [name, byId(`command-${name}`).value.trim()]));
  }

  show() {
    const { changes, earlier } = this.draft;
    byId("changes").replaceChildren(...changes.map((change) => this.item(change)));
    byId("no-changes").hidden = changes.length > 0;
    byId("apply").hidden = byId("clear").hidden = !changes.length;
    byId("undo").disabled = !earlier.length;
    byId("no-time").hidden = Boolean(this.draft.at);
    this.showCommand();
  }

  item(change) {
    const [text, fault] = [describeChange(this.draft, change), this.draft.faultOf(change)];
    const remove = element("button", { className: "link", ariaLabel: `Cancel: ${text}`, onclick: () => this.draft.remove(change) }, "×");
    const show = linkButton(text, () => this.onPlace(change.kind, this.draft.placeOf(change)));
    return element("li", {}, show, remove, ...(fault ? [element("small", { className: "fault" }, fault)] : []));
  }

  showCommand() {
    const name = changesFileName(changesCsv(this.draft.changes));
    const words = replanCommand(this.fields, this.draft.at, name).split(/(--\w+)/); // so that no line ends within a flag
    byId("command").replaceChildren(...words.map((word, index) => (index % 2 ? element("span", {}, word) : word)));
    byId("saved").textContent = name === this.savedName ? "Saved. Now run:" : "Save the file, then run:";
    byId("copy").textContent = "Copy command";
  }

  /** Of the trips that the map shows. */
  mark(trips) {
    this.marks.clearLayers();
    const visits = trips.flatMap((trip) => trip.stops).filter((stop) => stop.kind === "site");
    const ring = (place, style) => L.circleMarker(place, { ...style, interactive: false }).addTo(this.marks);
    for (const stop of visits) {
      if (stop.gained) ring(stop, { radius: 9, color: "#2f6fb3", weight: 2, fill: false });
      if (this.draft.isFixed(stop.site)) ring(stop, { radius: 5.5, stroke: false, fillColor: "white", fillOpacity: 0.7 });
      else if (this.draft.changeOf("truck", stop.trip.truck)?.change === "out") this.sign(stop, "×", "small");
    }
    for (const change of this.draft.changes.filter(({ kind }) => kind !== "truck")) {
      const colour = change.change === "move" ? this.draft.targetOf(change).colour : "";
      this.sign(this.draft.placeOf(change), CHANGE_SIGNS[change.change], change.change, colour);
    }
  }

  sign(place, text, kind, colour = "") {
    if (place.lat === null) return;
    const html = element("span", { style: `background: ${colour}` }, text);
    const icon = L.divIcon({ className: `map-change ${kind}`, html, iconSize: [0, 0] });
    L.marker(place, { icon, interactive: false, keyboard: false, zIndexOffset: 2000 }).addTo(this.marks);
  }

  save() {
    const csv = changesCsv(this.draft.changes);
    download((this.savedName = changesFileName(csv)), csv);
    this.showCommand();
  }

  /** Where the browser denies the clipboard, the command is left selected. */
  async copy() {
    getSelection().selectAllChildren(byId("command"));
    const isCopied = await navigator.clipboard?.writeText(byId("command").textContent).then(() => true, () => false);
    byId("copy").textContent = isCopied ? "Copied" : "Press Ctrl+C";
  }
}
