// The route map.
"use strict";

const WORTH_TELLING_M = 25; // between a site and the road that it is served from
const POPUP = innerWidth > 800 ? { minWidth: 320, maxWidth: 360 } : { minWidth: 230, maxWidth: 260, maxHeight: 320 };

// Red is kept for unserved sites.
const PALETTE = [
  "#1f77b4",
  "#e8820c",
  "#2a9d58",
  "#8e5bbf",
  "#12a5b8",
  "#d6589f",
  "#8c613c",
  "#a3a315",
  "#3b4cc0",
  "#11695c",
  "#6b7b8c",
];
const tripColour = (trip) => PALETTE[(PALETTE.indexOf(trip.truck.colour) + trip.trip - 1) % PALETTE.length];

/** Give trucks their labels, and let each stop and trip know what it belongs to. */
function linkUp(truck, index) {
  truck.plan = planLabel(truck.district, truck.stream);
  truck.key = `truck-${index}`;
  truck.label = `${truck.plan} · ${truck.vehicle_id}`;
  truck.colour = PALETTE[index % PALETTE.length];
  let km = 0;
  for (const trip of truck.trips) {
    trip.truck = truck;
    trip.stops = rowsOf(trip.stops).map((stop) => ({ ...stop, trip, km: (km += stop.leg_km + (stop.along_km ?? 0)) }));
    trip.estimated = trip.stops.some((stop) => stop.estimated);
  }
}

class RouteMap {
  constructor(container, onTruck) {
    this.onTruck = onTruck;
    this.map = L.map(container, {
      renderer: L.canvas({ tolerance: 4 }),
      zoomSnap: 0.1,
      maxZoom: 19,
      scrollWheelZoom: false,
    }).setView([0, 0], 1);
    // Until the map is clicked, the wheel scrolls the page.
    this.map.on("focus", () => this.map.scrollWheelZoom.enable());
    this.map.on("blur", () => this.map.scrollWheelZoom.disable());
    L.control.scale({ imperial: false }).addTo(this.map);
    if (data.tiles.tiles_url) {
      const attribution = element("span", {}, data.tiles.tiles_attribution).innerHTML; // Leaflet takes it as HTML
      L.tileLayer(data.tiles.tiles_url, { attribution, maxZoom: 19 }).addTo(this.map);
    }
    const dot = { radius: 1.5, stroke: false, fillColor: "#d3dcd9", fillOpacity: 1, interactive: false };
    for (const point of decode(data.backdrop)) L.circleMarker(point, dot).addTo(this.map);
    this.layers = L.featureGroup().addTo(this.map);
    this.order = new OrderLayer(this.map);
    this.actionsOf = () => []; // the buttons in the popup of a stop or an unserved site
    new ResizeObserver(() => this.map.invalidateSize({ animate: false, pan: false })).observe(this.map.getContainer());
  }

  show(trips, unserved) {
    const stops = trips.flatMap((trip) => trip.stops);
    const sites = stops.filter((stop) => stop.kind === "site");
    const located = unserved.filter((site) => site.lat !== null);
    const oneTruck = distinct(trips.map((trip) => trip.truck)).length === 1;
    const crowded = trips.length > 12;
    const colourOf = (trip) => (oneTruck ? tripColour(trip) : trip.truck.colour);

    this.layers.clearLayers();
    for (const trip of trips) {
      const style = { color: colourOf(trip), weight: crowded ? 1 : 1.5, opacity: crowded ? 0.3 : 0.75 };
      this.add(
        L.polyline([decode(trip.line[0]), decode(trip.line[2])], { ...style, dashArray: "4 4", interactive: false }),
      );
    }
    for (const trip of trips) this.addRound(trip, colourOf(trip), crowded ? 2 : 3);
    for (const site of sites) this.addSite(site, colourOf(site.trip), site.along_km ? 2.5 : sites.length > 300 ? 3 : 4.5);
    this.addFacilities(stops);
    for (const site of located) this.addUnserved(site);
    if (!oneTruck) this.addDistrictLabels(sites);
    this.order.show(oneTruck ? trips : []);
    this.fit();
  }

  focus(place, content = this.withActions(stopDetails(place), place)) {
    this.map.getContainer().scrollIntoView({ block: "center" });
    this.map.setView(place, 16, { animate: false }).openPopup(content, place, POPUP);
  }

  withActions(content, row) {
    content.append(...this.actionsOf(row));
    return content;
  }

  add(layer) {
    return layer.addTo(this.layers);
  }

  fit(bounds = this.layers.getBounds()) {
    this.map.closePopup().invalidateSize({ animate: false, pan: false });
    if (bounds.isValid()) this.map.fitBounds(bounds, { padding: [32, 32], maxZoom: 17, animate: false });
  }

  /** Without the drives to the depot and the station, which can be many times as long as the round. */
  fitSites(trips) {
    this.fit(L.latLngBounds(trips.flatMap((trip) => trip.stops).filter((stop) => stop.kind === "site")));
  }

  addRound(trip, color, weight) {
    // Of a kerbside round, what is lifted is bold, and what is only driven through is dashed.
    const through = { color, weight: 1.5, opacity: 0.75, dashArray: "4 4", interactive: false };
    if (trip.lifting) this.add(L.polyline(decode(trip.line[1]), through));
    const style = { color, weight: trip.lifting ? weight * 1.5 : weight, opacity: 0.85, bubblingMouseEvents: false };
    this.add(L.polyline(trip.lifting?.map(decode) ?? decode(trip.line[1]), style))
      .bindTooltip(() => element("span", {}, `${trip.truck.label}, trip ${trip.trip}`), { sticky: true })
      .on("click", () => this.onTruck(trip.truck));
  }

  addSite(site, colour, radius) {
    const [color, fillColor] = site.estimated ? [colour, "white"] : ["white", colour];
    const marker = L.circleMarker(site, {
      radius,
      color,
      fillColor,
      weight: site.estimated ? 1.5 : 0.75,
      fillOpacity: 1,
      bubblingMouseEvents: false,
      ...(site.moved_from ? { color: "#1c2b2a", weight: 1.5 } : {}),
    });
    this.add(marker).bindPopup(() => this.withActions(stopDetails(site), site), POPUP);
  }

  addFacilities(stops) {
    const visits = stops.filter((stop) => stop.kind === "depot" || stop.kind === "station");
    for (const stop of new Map(visits.map((visit) => [`${visit.kind} ${visit.location_id}`, visit])).values()) {
      const [letter, title] = stop.kind === "depot" ? ["D", "Depot"] : ["T", "Tipping station"];
      // Side by side, since a depot and a station often share a yard.
      const icon = L.divIcon({
        className: `facility ${stop.kind}`,
        html: letter,
        iconSize: [20, 20],
        iconAnchor: [stop.kind === "depot" ? 16 : 4, 10],
      });
      const marker = this.add(L.marker(stop, { icon, zIndexOffset: 1000 }));
      marker.bindTooltip(element("span", {}, `${title} ${stop.location_id}`));
      if (stop.kind === "station") marker.bindPopup(() => stationDetails(stop, this), POPUP);
    }
  }

  addUnserved(site) {
    const marker = L.circleMarker(site, {
      radius: 6,
      color: "#b3261e",
      weight: 3,
      fillColor: "#fcebe9",
      fillOpacity: 1,
      bubblingMouseEvents: false,
    });
    this.add(marker).bindPopup(() => this.withActions(unservedDetails(site), site), POPUP);
  }

  addDistrictLabels(sites) {
    const districtOf = (site) => site.site_district ?? site.trip.truck.district;
    const districts = distinct(sites.map(districtOf));
    if (districts.length < 2 || districts.length > 30) return;
    for (const district of districts) {
      const own = sites.filter((site) => districtOf(site) === district);
      // North of the middle, where a depot often stands.
      const lat = own.map((site) => site.lat).sort((a, b) => a - b)[Math.floor(own.length * 0.75)];
      this.addLabel({ lat, lon: sum(own, "lon") / own.length }, district, "district");
    }
  }

  addLabel(place, text, kind) {
    const icon = L.divIcon({ className: `map-label ${kind}`, html: element("span", {}, text), iconSize: [0, 0] });
    this.add(L.marker(place, { icon, interactive: false, keyboard: false }));
  }
}

/** Lines come as lon, lat, lon, lat, ... in grid steps from the point before. */
function decode(steps) {
  const points = [];
  for (let index = 0, lon = 0, lat = 0; index < steps.length; index += 2) {
    lon += steps[index];
    lat += steps[index + 1];
    points.push([lat / data.grid, lon / data.grid]);
  }
  return points;
}

function planLabel(district, stream) {
  return stream === "mixed" ? district : `${district} · ${stream}`;
}

function stopDetails(stop) {
  return details(stop.name, stop.location_id, [
    ["Truck", stop.trip.truck.label],
    ...(stop.gained ? [["Last change", stop.gained]] : []),
    ...(stop.notes ? [["Notes", stop.notes]] : []),
    ...(stop.moved_from ? [["Usual truck", stop.moved_from]] : []),
    ["Stop", `${stop.seq}, on trip ${stop.trip.trip}`],
    ...(stop.site_district ? [["District", planLabel(stop.site_district, stop.site_stream)]] : []),
    ["Time", `${stop.arrives} to ${stop.leaves}`],
    ...(stop.along_km ? [["Along", `${number(stop.along_km * 1000)} m${stop.heading ? `, heading ${stop.heading}` : ""}`]] : []),
    ["Lifted", `${about(stop.estimated)}${number(stop.tonnes, 2)} t${stop.estimated ? " (estimated)" : ""}`],
    ["Load after", `${about(stop.trip.estimated)}${number(stop.load_t, 2)} of ${number(stop.trip.capacity_t, 1)} t`],
    ...(stop.snap_m > WORTH_TELLING_M ? [["Off the road", `${number(stop.snap_m)} m`]] : []),
  ]);
}

function unservedDetails(site) {
  const facts = [
    ["Unserved", site.reason],
    ...((site.site_district ?? site.district) === site.district
      ? []
      : [["District", planLabel(site.site_district, site.site_stream)]]),
    ["Left behind", `${about(site.estimated)}${number(site.tonnes, 2)} t`],
  ];
  return details(site.name, site.site_id, facts);
}

function stationDetails(stop, routeMap) {
  return routeMap.withActions(details(null, `Tipping station ${stop.location_id}`, []), stop);
}

function details(name, id, facts) {
  const heading = name
    ? [element("strong", {}, name), element("br"), element("small", {}, id)]
    : [element("strong", {}, id)];
  return element("div", {}, ...heading, element("table", {}, ...facts.map((fact) => tableRow(fact, { textCells: 2 }))));
}
