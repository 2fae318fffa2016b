// The menus and the form, which tie the map to the panel.

/** Degrees from "15.4", "15,4 N" or "15°24′S", in Latin, Arabic or Persian digits. NaN if it is none. */
function typedDegrees(typed, sides, most) {
  const text = typed
    .replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) % 16)
    .replace(/[,٫/]/g, ".")
    .replace(/[−–]/g, "-")
    .replace(/[\u200e\u200f\u061c]/g, "")
    .toUpperCase();
  const sign = `\\s*([-+${sides}]?)\\s*`, part = String.raw`(\d+\.?\d*|\.\d+)`, mark = String.raw`[\s°º:'′’"″”]`;
  const found = new RegExp(`^${sign}${part}(?:${mark}+${part})?(?:${mark}+${part})?${mark}*([${sides}]?)\\s*$`).exec(text);
  if (!found) return NaN;
  const [, before, degrees, minutes = 0, seconds = 0, after] = found;
  const value = +degrees + minutes / 60 + seconds / 3600;
  if (value > most || minutes >= 60 || seconds >= 60 || (before && after)) return NaN;
  return ["-", sides[1]].includes(before || after) ? -value : value;
}

function typedPlace() {
  // Both may be pasted into the first field, as other maps give them.
  const typed = byId("lat").value;
  const pair = /^(.*[.٫°].*?)[,;،](.*[.٫°].*)$/.exec(typed) ?? /^(.+?)(?:,\s|[;،])(.+)$/.exec(typed);
  if (pair) [, byId("lat").value, byId("lon").value] = pair;
  return { lat: typedDegrees(byId("lat").value, "NS", 90), lon: typedDegrees(byId("lon").value, "EW", 360) };
}

function explore() {
  const [layerMenu, monthMenu, placeMenu] = ["layer", "month", "goto"].map(byId);
  const named = [...atlas.zones, ...atlas.stations], view = new View(byId("map"), choose);
  const wholeYear = monthMenu.options[0];
  const band = () => (monthMenu.value === "" ? null : +monthMenu.value);

  function choose(chosen) {
    const isPlace = chosen !== null && "x" in chosen;
    view.chosen = chosen = isPlace && !("lat" in chosen) ? { ...chosen, ...toDegrees(chosen) } : chosen;
    placeMenu.value = named.includes(chosen) ? named.indexOf(chosen) : chosen ? "none" : "";
    showPanel(chosen, isPlace && view.zoneAt(chosen), layerMenu.value, band(), goTo);
    view.redraw();
  }

  function goTo(chosen) {
    choose(chosen);
    if (!chosen || chosen.bounds) view.show(chosen?.bounds);
    else if (view.zoom > 1) view.moveTo(chosen);
  }

  function showLayer() {
    const layer = atlas.layers[layerMenu.value], before = monthMenu.selectedOptions[0].text;
    const names = atlas.bandNames[atlas.maps[layer.bands]?.limits.length] ?? [];
    monthMenu.replaceChildren(...(layer.year ? [wholeYear] : []), ...names.map((name, n) => new Option(name, n)));
    monthMenu.selectedIndex = Math.max([...monthMenu.options].findIndex((option) => option.text === before), 0);
    monthMenu.disabled = !names.length;
    showMap();
  }

  function showMap() {
    const layer = atlas.layers[layerMenu.value], map = atlas.maps[band() === null ? layer.year : layer.bands];
    const ends = byId("same").checked ? map.limits.flat() : map.limits[band() ?? 0];
    const low = Math.min(...ends), high = Math.max(...ends);
    Object.assign(view, { image: coloured(map, band() ?? 0, layer.colours, [low, high]), block: map.block });
    byId("legend-unit").textContent = layer.unit;
    byId("same-label").hidden = band() === null;
    byId("ramp").style.background = `linear-gradient(90deg, ${layer.colours})`;
    const tick = ([value, text]) => element("span", { style: `left: ${(100 * (value - low)) / (high - low)}%` }, text);
    byId("ticks").replaceChildren(...ticksBetween(low, high, 7).map(tick));
    choose(view.chosen);
  }

  layerMenu.append(...Object.entries(atlas.layers).map(([key, layer]) => new Option(layer.name, key)));
  const alphabet = new Intl.Collator(document.documentElement.lang, { numeric: true });
  for (const kind of ["zones", "stations"]) {
    const options = atlas[kind].map((each) => new Option(each.name, named.indexOf(each)));
    byId(kind).append(...options.sort((a, b) => alphabet.compare(a.text, b.text)));
    if (!options.length) byId(kind).remove();
  }
  layerMenu.onchange = showLayer;
  monthMenu.onchange = byId("same").onchange = showMap;
  placeMenu.onchange = () => goTo(named[placeMenu.value] ?? null);
  byId("zoom-in").onclick = () => view.zoomBy(1.6);
  byId("zoom-out").onclick = () => view.zoomBy(1 / 1.6);
  byId("zoom-all").onclick = () => view.show();
  byId("find").onsubmit = (event) => {
    event.preventDefault();
    const { lat, lon } = typedPlace();
    if (isNumber(lat + lon)) return goTo({ ...toCell(lat, lon), lat, lon });
    choose(null); // the last place's values must not pass for this one's
    byId("about").replaceChildren(element("strong", {}, texts.unread));
  };
  const example = toDegrees(view.centre);
  for (const axis of ["lat", "lon"]) {
    byId(axis).placeholder = number(example[axis] - 360 * Math.round(example[axis] / 360), 2);
  }
  byId("explorer").hidden = false;
  document.body.classList.add("explores");
  showLayer();
  view.show();
}

if (typeof DecompressionStream !== "undefined") Promise.all(Object.values(atlas.maps).map(unpack)).then(explore);
