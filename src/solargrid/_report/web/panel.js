// What is said of the chosen place, station or province. All text goes in as text, never as markup.

const texts = JSON.parse(byId("texts").textContent);
const filled = (text, ...values) => text.replace(/\{(\d)\}/g, (_, n) => values[n]);
const isNumber = Number.isFinite;
const digits = (text) => [...text].map((letter) => atlas.numerals[letter] ?? letter).join("");
const number = (value, places) => (isNumber(value) ? digits(value.toFixed(places)) : "–");

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function coordinates({ lat, lon }) {
  const turned = lon - 360 * Math.round(lon / 360), places = (north - south) / frame.height < 0.005 ? 4 : 3;
  const angle = (value, sides) => `${number(Math.abs(value), places)}°${sides[+(value < 0)]}`;
  return element("bdo", { dir: "ltr" }, `${angle(lat, "NS")}\u2002${angle(turned, "EW")}`);
}

/** A layer at a place: its year, its bands, and the 90 % interval of each where it has a standard error. */
function reading(key, place) {
  const layer = atlas.layers[key], errors = atlas.layers[`${key}_stderr`] ?? {};
  const within = (value, error) => [Math.max(value - atlas.z90 * error, 0), value + atlas.z90 * error];
  const [year] = valuesAt(layer.year, place), bands = valuesAt(layer.bands, place);
  const [yearError] = valuesAt(errors.year, place);
  return {
    layer, year, bands,
    yearInterval: isNumber(yearError) ? within(year, yearError) : null,
    intervals: valuesAt(errors.bands, place).map((error, band) => within(bands[band], error)),
  };
}

const range = (ends, places) => filled(texts.range, ...ends.map((end) => number(end, places)));

function showPanel(chosen, zone, key, band, goTo) {
  const isPlace = chosen !== null && "x" in chosen, area = chosen ?? atlas.whole, ghi = atlas.layers.ghi;
  const keys = isPlace ? [...new Set(["ghi", "pvout", key])].filter((each) => atlas.layers[each]) : [];
  const [main = { layer: ghi, year: area.year, bands: area.months, intervals: [] }, ...others] = keys.map((each) =>
    reading(each, chosen),
  );
  const about = chosen?.facts?.map((fact) => element("span", {}, fact)) ?? [];
  if (isPlace && chosen.name) about.push(element("span", {}, coordinates(chosen)));
  if (zone) about.push(element("span", {}, element("button", { type: "button", onclick: () => goTo(zone) }, zone.name)));
  if (!isNumber(main.year)) about.push(element("span", {}, texts.outside));
  const name = chosen ? chosen.name : texts.whole;
  byId("place").replaceChildren(name ? element("bdi", {}, name) : isNumber(chosen.lat) ? coordinates(chosen) : "");
  byId("about").replaceChildren(...(chosen ? about : [texts.hint]));
  const station = isPlace && chosen.name ? chosen : null;
  const month = atlas.maps[atlas.layers[key].bands]?.limits.length === 12 ? band : null;
  showReadings(main, others, station, atlas.layers[key], band);
  showChart(main, station?.months ?? [], month);
  showMonths(main, others, station?.months ?? [], month);
  const used = keys.flatMap((each) => [atlas.layers[each].year, atlas.layers[each].bands]);
  const block = atlas.block * Math.max(...used.map((map) => atlas.maps[map]?.block ?? 1));
  byId("remark").textContent = block > 1 && isNumber(main.year) ? filled(texts.blocks, number(block, 0)) : "";
}

function showReadings(main, others, station, current, band) {
  const rows = [];
  const add = (name, value, unit = "") =>
    rows.push(element("div", {}, element("dt", {}, name), element("dd", {}, element("strong", {}, value), ` ${unit}`)));
  for (const { layer, year, bands, yearInterval } of [main, ...others]) {
    const name = layer === main.layer ? texts.annual : layer.name;
    if (isNumber(year)) add(name, number(year, layer.places), layer.unit);
    if (yearInterval) add(texts.interval, range(yearInterval, layer.places));
    if (layer === current && band !== null && isNumber(bands[band])) {
      const period = atlas.bandNames[bands.length][band];
      add(isNumber(year) ? period : filled(texts.pair, name, period), number(bands[band], layer.places), layer.unit);
    }
    if (layer === main.layer && isNumber(station?.year)) add(texts.station, number(station.year, layer.places));
  }
  byId("readings").replaceChildren(...rows);
}

function showMonths(main, others, observed, month) {
  const column = (heading, values, places) => [heading, values.map((value) => number(value, places))];
  const columns = [
    column(texts.mean, main.bands, main.layer.places),
    [texts.interval, main.intervals.map((ends) => range(ends, main.layer.places))],
    column(texts.station, observed, main.layer.places),
    ...others.map(({ layer, bands }) => column(layer.name, bands, layer.places)),
  ].filter(([, cells]) => cells.length === 12);
  const headings = columns.map(([heading]) => element("th", { className: "number", scope: "col" }, heading));
  const rows = atlas.bandNames[12].map((name, n) => {
    const cells = columns.map(([, values]) => element("td", { className: "number" }, values[n]));
    return element("tr", { className: n === month ? "now" : "" }, element("th", { scope: "row" }, name), ...cells);
  });
  const head = element("thead", {}, element("tr", {}, element("th", { scope: "col" }, texts.month), ...headings));
  byId("months").replaceChildren(...(columns.length ? [head, element("tbody", {}, ...rows)] : []));
}

/** Round values between two ends, with the decimals that they need. */
function ticksBetween(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((times) => (high - low) / (power * times) <= most);
  const first = Math.ceil(low / step - 1e-6), places = Math.max(0, -Math.floor(Math.log10(step) + 1e-6));
  const values = Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, n) => (first + n) * step);
  return values.map((value) => [value, number(value, places)]);
}

function showChart({ bands, intervals }, observed, month) {
  const chart = byId("chart"), all = [...bands, ...intervals.flat(), ...observed].filter(isNumber);
  chart.replaceChildren();
  chart.toggleAttribute("hidden", bands.length !== 12 || !bands.every(isNumber));
  if (chart.hasAttribute("hidden")) return;
  const margin = 0.03 * Math.max(...all) || 1, low = Math.min(...all) - margin, high = Math.max(...all) + margin;
  const x = (n) => 36 + 25 * n, y = (value) => 96 - (92 * (value - low)) / (high - low);
  const add = (tag, attributes, text = "") => {
    const made = chart.appendChild(document.createElementNS(chart.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
  };
  for (const [value, text] of ticksBetween(low, high, 5)) {
    add("path", { class: "rule", d: `M28 ${y(value)}H320` });
    add("text", { x: 24, y: y(value) + 3, "text-anchor": "end" }, text);
  }
  const points = (values) => values.map((value, n) => `${x(n)},${y(value)}`);
  const [lower, upper] = [0, 1].map((end) => points(intervals.map((ends) => ends[end])));
  add("polygon", { class: "band", points: [...lower, ...upper.reverse()].join(" ") });
  add("polyline", { class: "line", points: points(bands).join(" ") });
  observed.forEach((value, n) => isNumber(value) && add("circle", { class: "dot", cx: x(n), cy: y(value), r: 2.5 }));
  if (month !== null) add("circle", { class: "now", cx: x(month), cy: y(bands[month]), r: 4 });
  atlas.initials.forEach((text, n) => add("text", { x: x(n), y: 109, "text-anchor": "middle" }, text));
}
