// One truck's order and direction on the map: numbers and arrows, placed anew for each view so that none hides another.
"use strict";

const ARROW_EVERY_PX = 80;
const LABEL_SIDES = [[1, -1], [-1, -1], [1, 1], [-1, 1], [0, -1.4], [0, 1.4], [1.3, 0], [-1.3, 0]];

class OrderLayer {
  constructor(map) {
    this.map = map;
    this.layers = L.layerGroup().addTo(map);
    this.trips = [];
    map.on("moveend", () => this.draw());
  }

  show(trips) {
    this.trips = trips;
    this.draw();
  }

  draw() {
    this.layers.clearLayers();
    const view = L.bounds([0, 0], this.map.getSize());
    const sites = this.trips
      .flatMap((trip) => trip.stops.filter((stop) => stop.kind === "site"))
      .map((stop) => ({ stop, at: this.map.latLngToContainerPoint(stop) }))
      .filter(({ at }) => view.contains(at));
    const taken = sites.map(({ at }) => L.bounds(at.subtract([4, 4]), at.add([4, 4])));
    for (const trip of this.trips) {
      for (const line of trip.line) this.addArrows(decode(line), tripColour(trip), view, taken);
    }
    for (const { stop, at } of sites) this.addNumber(stop, at, taken);
  }

  /** A number with no room shows once the map is zoomed in. */
  addNumber(stop, at, taken) {
    const half = L.point(String(stop.seq).length * 4 + 1, 6);
    for (const [east, south] of LABEL_SIDES) {
      const middle = at.add([east * (half.x + 4), south * (half.y + 4)]);
      const box = L.bounds(middle.subtract(half), middle.add(half));
      if (taken.some((other) => other.overlaps(box))) continue;
      taken.push(box);
      return this.addMark(middle, "map-label order", element("span", {}, stop.seq));
    }
  }

  addArrows(line, colour, view, taken) {
    const points = line.map((point) => this.map.latLngToContainerPoint(point));
    let dueInPx = 15;
    points.slice(1).forEach((next, index) => {
      const [from, to] = L.LineUtil.clipSegment(points[index], next, view, false, true) || [next, next];
      const [lengthPx, step] = [from.distanceTo(to), to.subtract(from)];
      while (dueInPx < lengthPx) {
        const at = from.add(step.multiplyBy(dueInPx / lengthPx));
        const box = L.bounds(at.subtract([6, 6]), at.add([6, 6]));
        const isFree = !taken.some((other) => other.overlaps(box));
        dueInPx += isFree ? ARROW_EVERY_PX : 6;
        if (!isFree) continue;
        taken.push(box);
        const style = `background: ${colour}; rotate: ${Math.atan2(step.y, step.x)}rad`;
        this.addMark(at, "map-arrow", element("i", { style }));
      }
      dueInPx -= lengthPx;
    });
  }

  addMark(at, className, html) {
    const icon = L.divIcon({ className, html, iconSize: [0, 0] });
    L.marker(this.map.containerPointToLatLng(at), { icon, interactive: false, keyboard: false }).addTo(this.layers);
  }
}
