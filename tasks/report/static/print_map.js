// Leaflet does not notice that paper is narrower than the screen, and would print only a corner of the view.
"use strict";

function printWhole(map) {
  let view = null;
  const resize = (isPrinting) => {
    map.getContainer().classList.toggle("printing", isPrinting);
    map.invalidateSize({ animate: false, pan: false });
  };
  addEventListener("beforeprint", () => {
    view ??= { bounds: map.getBounds(), centre: map.getCenter(), zoom: map.getZoom() };
    map.closePopup();
    resize(true);
    map.fitBounds(view.bounds, { animate: false });
  });
  addEventListener("afterprint", () => {
    if (!view) return;
    resize(false);
    map.setView(view.centre, view.zoom, { animate: false });
    view = null;
  });
}
