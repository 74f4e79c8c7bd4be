// The turning model of writers/page_data.py: camera, time, hidden parts, a cut, and marked spots.
"use strict";

const FAULT_COLOR = [1, 0.05, 0.08];

const product = (...matrices) =>
  matrices.reduce((a, b) => a.map((row) => b.map((_, j) => row.reduce((total, v, k) => total + v * b[k][j], 0))));
const moved = (matrix, point, w = 1) => matrix.slice(0, 3).map((row) => dot(row, point) + w * row[3]);
const slide = (y) => [[1, 0, 0, 0], [0, 1, 0, y], [0, 0, 1, 0], [0, 0, 0, 1]];

function spin(angle) {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  return [[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
}

// Right, up and toward the eye.
function looking(toward, up = [0, 0, 1]) {
  const right = unit(cross(Math.abs(dot(unit(toward), up)) > 0.99 ? [0, 1, 0] : up, toward));
  return [right, cross(unit(toward), right), unit(toward)];
}

// Points on the cylinder or the box that holds a part.
function hullOf(pieces, slides) {
  const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
  const radii = new Map();
  for (const { vertices } of pieces) {
    for (let n = 0; n < vertices.length; n++) [low[n % 3], high[n % 3]] = [Math.min(low[n % 3], vertices[n]), Math.max(high[n % 3], vertices[n])];
  }
  if (slides) return [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [0, 1, 2].map((k) => (n & (1 << k) ? high : low)[k]));
  for (const { vertices: v } of pieces) {
    for (let n = 0; n < v.length; n += 3) {
      const level = Math.round((8 * (v[n + 2] - low[2])) / (high[2] - low[2] || 1));
      radii.set(level, Math.max(radii.get(level) ?? 0, Math.hypot(v[n], v[n + 1])));
    }
  }
  return [...radii].flatMap(([level, radius]) =>
    Array.from({ length: 24 }, (_, n) => moved(spin((n * Math.PI) / 12), [radius, 0, low[2] + (level * (high[2] - low[2])) / 8])),
  );
}

class Viewer {
  constructor(section) {
    const redraw = () => (this.stale = true);
    this.canvas = element("canvas", { className: "scene", role: "img", ariaLabel: "The model" });
    this.ring = element("div", { className: "ring", hidden: true });
    this.legend = element("div", { className: "legend" });
    this.button = element("button", { type: "button", id: "play", onclick: () => this.play(!this.playing) });
    this.slider = element("input", { type: "range", id: "time", step: "any", ariaLabel: "Position" });
    this.slider.oninput = () => this.seek(Number(this.slider.value));
    this.readout = element("output");
    const cuts = ["No cut", "Cut X", "Cut Y", "Cut Z", "Cut at the spot"].map((text, n) => new Option(text, n));
    this.cutter = element("select", { id: "cut", ariaLabel: "Cut", onchange: redraw }, ...cuts);
    this.depth = element("input", { type: "range", id: "depth", min: -1, max: 1, step: "any", value: 0, ariaLabel: "Depth of the cut", oninput: redraw });
    const home = element("button", { type: "button", onclick: () => this.home() }, "Reset view");
    section.append(
      element("div", { className: "stage" }, this.canvas, this.ring),
      element("div", { className: "controls" }, this.button, this.slider, this.readout, this.cutter, this.depth, home),
      this.legend,
    );
    Object.assign(this, { section, renderer: new Renderer(this.canvas), scene: null, time: 0, direction: 1, last: 0 });
    if (!this.renderer.gl) section.replaceChildren("This browser has no WebGL 2, so the model is not shown.");
    this.listen();
    new ResizeObserver(redraw).observe(this.canvas);
    this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    requestAnimationFrame((now) => this.tick(now));
  }

  listen() {
    const fingers = new Map(), { canvas } = this;
    const apart = () => Math.hypot(...sum(...fingers.values(), -1));
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, [event.clientX, event.clientY]);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointermove = (event) => {
      if (!fingers.has(event.pointerId) || !this.scene) return;
      const [x, y] = sum([event.clientX, event.clientY], fingers.get(event.pointerId), -1).map((step) => step / canvas.clientHeight);
      const [[right, up, toward], before] = [this.axes, fingers.size === 2 && apart()];
      fingers.set(event.pointerId, [event.clientX, event.clientY]);
      if (before) this.height *= before / apart();
      if (before || event.shiftKey || event.buttons > 1) this.target = sum(sum(this.target, right, -x * this.height), up, y * this.height);
      else this.axes = looking(sum(sum(toward, right, -4 * x), up, 4 * y), up);
      this.stale = true;
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.height *= Math.exp(event.deltaY / 600);
      this.stale = true;
    };
    document.addEventListener("click", (event) => {
      const number = event.target.closest("[data-mark]")?.dataset.mark;
      if (number === undefined || !this.scene) return;
      event.preventDefault();
      this.visit(this.scene.marks[number]);
      this.section.scrollIntoView({ block: "nearest" });
    });
  }

  show(scene) {
    this.section.hidden = !scene;
    const names = (each) => each?.parts.map((part) => part.name).join();
    const same = names(this.scene) === names(scene) && this.axes;
    this.scene = this.renderer.gl && scene;
    if (!this.scene) return;
    this.renderer.forget();
    this.parts = scene.parts.map(({ name, color, pieces }) => {
      const box = element("input", { type: "checkbox", checked: true, onchange: () => (this.stale = true) });
      box.style.accentColor = cssColor(color);
      return { color, box, label: element("label", {}, box, name), pieces: pieces.map((piece) => this.renderer.load(piece)) };
    });
    this.legend.replaceChildren(...(this.parts.length > 1 ? this.parts.map((part) => part.label) : []));
    scene.marks.forEach((mark) => (mark.pieces = mark.overlap ? [this.renderer.load(mark.overlap)] : []));
    this.points = scene.placements.flatMap((placement) => {
      const hull = hullOf(scene.parts[placement.part].pieces, placement.slides);
      const orbit = placement.carriers.find((each) => each.speed)?.speed;
      const times = orbit ? [0, 1, 2, 3, 4, 5].map((n) => n / orbit) : placement.slides ? [scene.start, scene.end] : [0];
      return times.map((time) => this.pose(placement, time)).flatMap((pose) => hull.map((point) => moved(pose, point)));
    });
    Object.assign(this.slider, { min: scene.start, max: scene.end });
    this.mark = scene.marks[0];
    this.cutter.lastChild.hidden = !this.mark;
    this.time = this.mark?.time ?? 0;
    if (this.mark) this.play(false);
    this.home(same ? this.axes : undefined);
    this.draw();
  }

  pose({ frame, slides, phase, speed, seat, carriers = [] }, time) {
    return product(...carriers.map((each) => this.pose(each, time)), frame, (slides ? slide : spin)(phase + speed * time), seat);
  }

  span(way) {
    return this.points.reduce(([low, high], point) => [Math.min(low, dot(point, way)), Math.max(high, dot(point, way))], [Infinity, -Infinity]);
  }

  home(axes = looking([-0.55, -0.8, 0.85])) {
    const spans = axes.map((way) => this.span(way));
    const [width, height, depth] = spans.map(([low, high]) => high - low);
    this.target = spans.reduce((point, [low, high], k) => sum(point, axes[k], (low + high) / 2), [0, 0, 0]);
    this.height = 1.08 * Math.max(height, (width * this.canvas.clientHeight) / (this.canvas.clientWidth || 1));
    Object.assign(this, { axes, size: Math.hypot(width, height, depth), stale: true });
    this.cutter.value = 0;
  }

  // To the moment of a finding, looking at a cut through its place.
  visit(mark) {
    const { normal } = mark;
    const [right, up] = looking(normal);
    this.axes = looking(sum(sum(normal, right, 0.05), up, -0.15), up);
    Object.assign(this, { mark, target: mark.place, height: mark.size });
    Object.assign(this.cutter, { value: 4 });
    this.depth.value = 0;
    this.seek(mark.time);
  }

  // What lies on the eye's side of this plane is cut away.
  plane() {
    const choice = Number(this.cutter.value), share = Number(this.depth.value);
    this.depth.hidden = !choice;
    if (!choice) return [0, 0, 0, 0];
    const way = choice < 4 ? [1, 2, 3].map((k) => Number(k === choice)) : this.mark.normal;
    const [low, high] = this.span(way), side = dot(way, this.axes[2]) < 0 ? -1 : 1;
    const level = choice < 4 ? (low + high + share * (high - low)) / 2 : dot(way, this.mark.place) + this.mark.size * (share / 2 - 0.002 * side);
    return [...way, -level - 1e-5 * this.size].map((value) => side * value);
  }

  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
  }

  seek(time) {
    this.play(false);
    Object.assign(this, { time, stale: true });
  }

  draw() {
    const { scene, time, mark } = this;
    const items = scene.placements.filter((each) => this.parts[each.part].box.checked).map((each) => ({
      ...this.parts[each.part],
      pose: this.pose(each, time),
      wave: each.wave && [each.wave.radius, each.wave.deflection, each.wave.slope, each.wave.phase + each.wave.speed * time],
    }));
    const now = scene.marks.filter((each) => each.time === time);
    items.push(...now.map(({ pieces }) => ({ pieces, pose: spin(0), color: FAULT_COLOR, onTop: true })));
    const view = [...this.axes.map((way) => [...way, -dot(way, this.target)]), [0, 0, 0, 1]];
    this.renderer.draw(items, view, this.height, 4 * this.size, this.plane());
    this.ring.hidden = !now.includes(mark);
    if (!this.ring.hidden) {
      const [x, y] = moved(view, mark.place).map((value) => (value / this.height) * this.canvas.clientHeight);
      Object.assign(this.ring.style, { left: `calc(50% + ${x}px)`, top: `calc(50% - ${y}px)` });
      this.ring.classList.toggle("fault", mark.fault);
    }
    const shown = time > scene.end ? scene.start + ((time - scene.start) % (scene.end - scene.start)) : time;
    this.slider.value = shown;
    this.readout.textContent = `${((shown * 180) / Math.PI).toFixed(1)}°`;
    this.stale = false;
  }

  tick(now) {
    const { scene } = this, gap = now - this.last;
    if (scene && this.playing) {
      if (scene.reverses && this.time >= scene.end) this.direction = -1;
      if (!scene.reverses || this.time <= scene.start) this.direction = 1;
      this.time += this.direction * scene.pace * Math.min(gap / 1000, 0.15);
      if (scene.reverses) this.time = Math.min(this.time, scene.end);
    }
    if (scene && (this.playing || this.stale)) this.draw();
    this.last = now;
    // Where frames are slow, as without a graphics card, leave the page time for typing.
    setTimeout(() => requestAnimationFrame((next) => this.tick(next)), gap > 60 ? Math.min(gap / 2, 300) : 0);
  }
}
