// The day's sites and stations as things that can be found and changed. A site split over visits is one of them.
"use strict";

const desk = data.desk;

/** By kind: sites (served, unserved or not due), trucks and stations, each with the `reference` that replan takes. */
function listPlaces() {
  const references = new Map(desk.site_references.map(([id, stream, text]) => [JSON.stringify([id, stream]), text]));
  const [sites, stations] = [new Map(), new Map()];
  const siteOf = (row, id, { district, stream }) => {
    const own = row.site_stream ?? stream;
    const qualified = references.get(JSON.stringify([id, own]));
    const reference = qualified ?? id;
    const label = (row.name || id) + (qualified ? ` (${own})` : "");
    const site = { id, reference, label, lat: row.lat, lon: row.lon, plan: planLabel(district, stream), visits: [] };
    if (!sites.has(reference)) sites.set(reference, site);
    return (row.site = sites.get(reference));
  };
  data.trucks.forEach((truck, index) => {
    Object.assign(truck, desk.trucks[index], { stops: truck.trips.flatMap((trip) => trip.stops) });
    const gained = new Map(truck.gained);
    for (const stop of truck.stops) {
      const { location_id: id, lat, lon } = stop;
      if (stop.kind === "site") siteOf(stop, id, truck).visits.push(stop);
      if (stop.kind === "station") stations.set(id, { reference: id, label: `Station ${id}`, lat, lon });
      if (gained.has(stop.seq)) stop.gained = gained.get(stop.seq) ? `was with ${gained.get(stop.seq)}` : "added";
    }
  });
  for (const row of data.unserved) siteOf(row, row.site_id, row).unserved = row;
  const idle = decode(desk.idle.points).map(([lat, lon], index) => {
    const [id, name] = [desk.idle.id[index], desk.idle.name[index]];
    return { id, name, reference: id, label: name || id, lat, lon, visits: [], isIdle: true };
  });
  return { sites: [...sites.values(), ...idle], trucks: data.trucks, stations: [...stations.values()] };
}

function whereabouts(site) {
  if (site.isIdle) return "not due";
  const visits = site.visits.map((stop) => `${stop.trip.truck.label}, no. ${stop.seq} at ${stop.arrives}`);
  return [...visits, ...(site.unserved ? [`unserved: ${site.unserved.reason}`] : [])].join("; ");
}
