// The planner's desk: joins the search, the map and the list of changes.
"use strict";

class Desk {
  constructor(routeMap) {
    this.routeMap = routeMap;
    this.places = listPlaces();
    this.draft = new Draft(this.places, () => (routeMap.map.closePopup(), this.show(this.trips)));
    this.view = new DraftView(this.draft, routeMap.map, (kind, place) => this.reveal(kind, place));
    this.search = new Search(() => this.entries());
    routeMap.actionsOf = (row) =>
      row.site ? siteActions(this.draft, row.site) : row.kind === "station" ? stationActions(this.draft, row.location_id) : [];
    routeMap.map.on("click", (event) => this.openIdleAt(event.containerPoint));
  }

  entries() {
    const truckEntry = (truck) => ({
      label: truck.label,
      names: [truck.vehicle_id, truck.label],
      note: () => `truck, ${truck.stops[0].leaves} to ${truck.stops.at(-1).arrives}`,
      show: () => this.reveal("truck", truck),
    });
    const siteEntry = (site) => ({
      label: site.label,
      names: [site.label, site.id],
      note: () => (site.label === site.id ? "" : `${site.id} · `) + whereabouts(site),
      show: () => this.reveal("site", site),
    });
    return [...this.places.trucks.map(truckEntry), ...this.places.sites.map(siteEntry)];
  }

  reveal(kind, place) {
    if (kind === "truck") return choose({ truck: place.key });
    const [visit] = place.visits ?? [];
    if (!this.trips.includes(visit?.trip)) choose({});
    if (kind === "station") this.routeMap.focus(place, stationDetails({ kind, location_id: place.reference }, this.routeMap));
    else if (visit) this.routeMap.focus(visit);
    else if (place.lat !== null) this.routeMap.focus(place, this.detailsOf(place));
  }

  detailsOf(site) {
    if (site.unserved) return this.routeMap.withActions(unservedDetails(site.unserved), site.unserved);
    return this.routeMap.withActions(details(site.name, site.id, [["Today", "not due"]]), { site });
  }

  /** A grey dot is a site that is not due. A click on a route or a stop never gets here. */
  openIdleAt(point) {
    if (!data.backdrop.length) return;
    const pxTo = (site) => this.routeMap.map.latLngToContainerPoint(site).distanceTo(point);
    const [nearest] = this.places.sites.filter((site) => site.isIdle && pxTo(site) < 5).sort((a, b) => pxTo(a) - pxTo(b));
    if (nearest) this.routeMap.map.openPopup(this.detailsOf(nearest), nearest, POPUP);
  }

  show(trips) {
    this.trips = trips;
    this.view.show();
    this.view.mark(trips);
    this.showTruck(data.trucks.find((truck) => truck.key === byId("truck").value));
  }

  showTruck(truck) {
    byId("truck-bar").hidden = !truck;
    if (!truck) return;
    const tripButton = (trip) => {
      const isChosen = byId("trip").value === String(trip.trip);
      const choice = button([colourKey(tripColour(trip)), `Trip ${trip.trip}`], () => {
        byId("trip").value = isChosen ? "" : trip.trip;
        showDay();
      });
      return Object.assign(choice, { ariaPressed: isChosen });
    };
    byId("truck-bar").replaceChildren(
      element(
        "h2",
        {},
        truck.label,
        element("small", {}, `${truck.stops[0].leaves} to ${truck.stops.at(-1).arrives}`),
        " ",
        element("a", { href: `${data.date}/${encodeURIComponent(truck.file)}.html` }, truck.is_new ? "New sheet" : "Sheet"),
      ),
      ...truckActions(this.draft, truck),
      element("div", { className: "actions trips" }, ...truck.trips.map(tripButton), button("Whole route", () => this.routeMap.fit())),
    );
  }
}
