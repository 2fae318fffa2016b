// The map on its canvas: drawing, and moving it by mouse, touch and keyboard.

class View {
  constructor(canvas, onPick) {
    Object.assign(this, { canvas, onPick, pen: canvas.getContext("2d"), zoom: 1, chosen: null });
    this.centre = { x: frame.width / 2, y: frame.height / 2 };
    const path = (data) => {
      const inCells = new Path2D();
      inCells.addPath(new Path2D(data), new DOMMatrix().scale(frame.step));
      return inCells;
    };
    [this.outline, this.land, this.borders] = [path(atlas.outline), path(atlas.land), new Path2D()];
    for (const zone of atlas.zones) this.borders.addPath((zone.shape = path(zone.path)));
    this.crowd = atlas.stations.filter(({ x, y }) => x > 0 && x < frame.width && y > 0 && y < frame.height).length;
    this.listenToPointers();
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.onKey(event));
    for (const type of ["focus", "blur"]) canvas.addEventListener(type, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Pixels for each column when so many columns and rows fill the canvas. */
  fitting(columns, rows) {
    return 0.94 * Math.min(this.canvas.clientWidth / columns, this.canvas.clientHeight / (rows * frame.stretch));
  }

  /** From cells to the canvas's pixels. */
  get matrix() {
    const scale = this.zoom * this.fitting(frame.width, frame.height);
    return new DOMMatrix()
      .translate(this.canvas.clientWidth / 2, this.canvas.clientHeight / 2)
      .scale(scale, scale * frame.stretch)
      .translate(-this.centre.x, -this.centre.y);
  }

  cellAt(pixel) {
    const { x, y } = this.matrix.inverse().transformPoint(pixel);
    return { x, y };
  }

  zoneAt({ x, y }) {
    this.pen.resetTransform();
    return atlas.zones.find((zone) => this.pen.isPointInPath(zone.shape, x, y, "evenodd"));
  }

  moveTo({ x, y }, zoom = this.zoom) {
    this.zoom = clamp(zoom, 1, Math.max(8, frame.width / 10, frame.height / 10));
    this.centre = { x: clamp(x, 0, frame.width), y: clamp(y, 0, frame.height) };
    // Until the map is enlarged, a finger on it scrolls the page.
    this.canvas.style.touchAction = this.zoom > 1 ? "none" : "pan-y";
    this.redraw();
  }

  show([left, top, right, bottom] = [0, 0, frame.width, frame.height]) {
    const zoom = this.fitting(right - left || 1, bottom - top || 1) / this.fitting(frame.width, frame.height);
    this.moveTo({ x: (left + right) / 2, y: (top + bottom) / 2 }, zoom > 1 ? 0.85 * zoom : 1);
  }

  /** Zoom by a factor, and put what was under one pixel under another. */
  drag(from, to, factor = 1) {
    const held = this.cellAt(from);
    this.moveTo(this.centre, this.zoom * factor);
    const under = this.cellAt(to);
    this.moveTo({ x: this.centre.x + held.x - under.x, y: this.centre.y + held.y - under.y });
  }

  zoomBy(factor) {
    if (this.zoom * factor <= 1) this.show();
    else this.moveTo(this.centre, this.zoom * factor);
  }

  pick(pixel, reach) {
    const matrix = this.matrix;
    let found = this.cellAt(pixel);
    for (const station of atlas.stations) {
      const { x, y } = matrix.transformPoint(station), away = Math.hypot(x - pixel.x, y - pixel.y);
      if (away < reach) [found, reach] = [station, away];
    }
    this.onPick(found);
  }

  pixelOf(event) {
    const box = this.canvas.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  listenToPointers() {
    const down = new Map(), on = (type, act) => this.canvas.addEventListener(type, act);
    const grip = () => {
      const [a, b = a] = down.values();
      return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) || 1 };
    };
    let isClick = false;
    on("pointerdown", (event) => {
      if (event.button) return;
      this.canvas.setPointerCapture(event.pointerId);
      isClick = down.set(event.pointerId, this.pixelOf(event)).size === 1;
    });
    on("pointermove", (event) => {
      const last = down.get(event.pointerId), now = this.pixelOf(event);
      if (!last || (isClick && Math.hypot(now.x - last.x, now.y - last.y) < 5)) return;
      const before = grip();
      down.set(event.pointerId, now);
      isClick = false;
      this.drag(before, grip(), grip().span / before.span);
    });
    on("pointerup", (event) => {
      const reach = this.markerSize + (event.pointerType === "touch" ? 6 : 1);
      if (down.delete(event.pointerId) && isClick) this.pick(this.pixelOf(event), reach);
    });
    on("pointercancel", (event) => down.delete(event.pointerId));
  }

  onWheel(event) {
    if (this.zoom === 1 && event.deltaY >= 0) return; // the reader is scrolling down the page
    event.preventDefault();
    const factor = Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -150, 150) / 300);
    if (this.zoom * factor <= 1) this.show();
    else this.drag(this.pixelOf(event), this.pixelOf(event), factor);
  }

  onKey(event) {
    const middle = { x: this.canvas.clientWidth / 2, y: this.canvas.clientHeight / 2 };
    const pixels = event.shiftKey ? 4 : 30;
    const move = (x, y) => () => this.drag({ x: middle.x + x * pixels, y: middle.y + y * pixels }, middle);
    const act = {
      ArrowLeft: move(-1, 0), ArrowRight: move(1, 0), ArrowUp: move(0, -1), ArrowDown: move(0, 1),
      "+": () => this.zoomBy(1.6), "=": () => this.zoomBy(1.6), "-": () => this.zoomBy(1 / 1.6),
      Home: () => this.show(), Enter: () => this.pick(middle, this.markerSize),
    }[event.key === " " ? "Enter" : event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  }

  get markerSize() {
    const spacing = this.matrix.a * Math.sqrt((frame.width * frame.height) / (this.crowd || 1));
    return clamp(spacing / 18, 1.5, 5);
  }

  redraw() {
    this.waiting ||= requestAnimationFrame(() => {
      this.waiting = 0;
      if (this.image && this.canvas.clientWidth) this.draw();
    });
  }

  draw() {
    const { canvas, pen, matrix, chosen } = this;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const screen = new DOMMatrix().scale(devicePixelRatio);
    const stroke = (path, colour, width) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: width / matrix.a, lineJoin: "round" }).stroke(path);
    };
    Object.assign(pen, { fillStyle: "#e3edf3" }).fillRect(0, 0, canvas.width, canvas.height);
    pen.setTransform(screen.multiply(matrix));
    Object.assign(pen, { fillStyle: "#f3f1ec" }).fill(this.land, "evenodd");
    stroke(this.land, "#a39d96", 0.7);
    pen.save();
    pen.clip(this.outline, "evenodd");
    pen.imageSmoothingEnabled = matrix.a * this.block < 1; // enlarged, a cell is the square that a click reads
    pen.drawImage(this.image, 0, 0, this.image.width * this.block, this.image.height * this.block);
    stroke(this.borders, "#ffffff80", 0.9);
    pen.restore();
    stroke(this.outline, "#211d1b", 0.9);
    if (chosen?.shape) for (const [colour, width] of [["#fff", 5], ["#1a5fb4", 2.5]]) stroke(chosen.shape, colour, width);
    pen.setTransform(screen);
    this.drawStations(matrix);
    if (chosen && "x" in chosen) this.drawRing(matrix.transformPoint(chosen), 9, "#1a5fb4");
    if (canvas.matches(":focus-visible")) this.drawRing(matrix.transformPoint(this.centre), 3, "#211d1b");
  }

  drawStations(matrix) {
    const pen = this.pen, size = this.markerSize, { clientWidth, clientHeight } = this.canvas;
    const seen = atlas.stations
      .map((station) => [station, matrix.transformPoint(station)])
      .filter(([, { x, y }]) => x > 0 && x < clientWidth && y > 0 && y < clientHeight);
    const taken = seen.map(([, { x, y }]) => [x - size, y, 2 * size]);
    for (const [station, { x, y }] of seen) {
      [pen.fillStyle, pen.strokeStyle] = station.measured ? ["#211d1b", "#fff"] : ["#fff", "#211d1b"];
      pen.lineWidth = size / 3.5;
      pen.beginPath();
      pen.arc(x, y, size, 0, 7);
      pen.fill();
      pen.stroke();
    }
    Object.assign(pen, { font: `12px ${getComputedStyle(this.canvas).fontFamily}`, textBaseline: "middle" });
    Object.assign(pen, { textAlign: "left", lineWidth: 3, strokeStyle: "#fff", fillStyle: "#211d1b" });
    for (const [{ label }, { x, y }] of seen.length <= 30 ? seen : []) {
      const left = x + size + 4, width = pen.measureText(label).width;
      if (taken.some(([at, row, length]) => Math.abs(row - y) < 13 && at < left + width && left < at + length)) continue;
      taken.push([left, y, width]);
      pen.strokeText(label, left, y);
      pen.fillText(label, left, y);
    }
  }

  drawRing({ x, y }, radius, colour) {
    const ring = new Path2D();
    ring.arc(x, y, radius, 0, 7);
    for (const [strokeStyle, lineWidth] of [["#fff", 5.5], [colour, 2.5]]) {
      Object.assign(this.pen, { strokeStyle, lineWidth }).stroke(ring);
    }
  }
}
