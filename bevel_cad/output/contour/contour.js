"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const plot = byId("plot");
const BORDER = 46;
const shown = { hard: true, advisory: true, quality: true, contact: false, bending: false };
let view, selected;

function add(parent, tag, attributes, text) {
  const element = document.createElementNS(plot.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function toScreen([x, y]) {
  const { width, height } = plot.getBoundingClientRect();
  return [
    BORDER + ((x - view[0][0]) / (view[0][1] - view[0][0])) * (width - BORDER),
    ((view[1][1] - y) / (view[1][1] - view[1][0])) * (height - BORDER),
  ];
}

function toShifts(event) {
  const { left, top, width, height } = plot.getBoundingClientRect();
  return [
    view[0][0] + ((event.clientX - left - BORDER) / (width - BORDER)) * (view[0][1] - view[0][0]),
    view[1][1] - ((event.clientY - top) / (height - BORDER)) * (view[1][1] - view[1][0]),
  ];
}

const pathOf = (pieces) => pieces.map((piece) => "M" + piece.map(toScreen).join("L")).join("");

function drawAxes(width, height) {
  view.forEach(([low, high], axis) => {
    const power = 10 ** Math.floor(Math.log10((high - low) / 5));
    const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) < 11);
    for (let count = Math.ceil(low / step); count * step < high; count++) {
      const at = toScreen([count * step, count * step])[axis];
      const line = axis ? `M${BORDER},${at}H${width}` : `M${at},0V${height - BORDER}`;
      add(plot, "path", { d: line, stroke: "#0002" });
      const place = axis ? { x: BORDER - 4, y: at + 4 } : { x: at, y: height - BORDER + 15 };
      const figure = Number((count * step).toFixed(6));
      add(plot, "text", { ...place, "text-anchor": axis ? "end" : "middle" }, figure);
    }
  });
  add(plot, "text", { x: width / 2, y: height - 10 }, data.axes[0]);
  add(plot, "text", { transform: `translate(12 ${height / 2}) rotate(-90)` }, data.axes[1]);
}

/** Write a label at the first of some screen points where it covers no other. */
function placeLabel(text, color, points, taken, width, height) {
  const length = 6.3 * text.length + 8;
  for (const [x, y] of points) {
    for (const [left, top] of [[x + 7, y - 15], [x - length, y + 2], [x + 7, y + 2], [x - length, y - 15]]) {
      const inside = left > BORDER && left + length < width && top > 0 && top < height - BORDER - 14;
      const covers = ([l, t, w]) => left < l + w && l < left + length && Math.abs(top - t) < 14;
      if (inside && !taken.some(covers)) {
        taken.push([left, top, length]);
        return add(plot, "text", { x: left, y: top + 11, fill: color, class: "label" }, text);
      }
    }
  }
}

function draw() {
  const { width, height } = plot.getBoundingClientRect();
  plot.replaceChildren();
  const area = add(plot, "svg", { x: BORDER, width: width - BORDER, height: height - BORDER });
  const layer = add(area, "g", { transform: `translate(${-BORDER} 0)`, fill: "none" });
  add(layer, "path", { d: pathOf(data.region), fill: "#fdf6e3", id: "region" });
  drawAxes(width, height);
  const curves = data.curves.filter((curve) => shown[curve.group]);
  for (const curve of curves) {
    const [stroke, thickness, dashes] = data.styles[curve.group];
    const style = { stroke, "stroke-width": 1.3 * thickness, "stroke-dasharray": dashes.join(" ") };
    add(add(layer, "path", { d: pathOf(curve.pieces), ...style }), "title", {}, curve.label);
  }
  const taken = [];
  for (const [label, ...shifts] of [["this project", ...data.current], ...data.marks].reverse()) {
    const [cx, cy] = toScreen(shifts);
    const fill = label === "this project" ? "white" : "#e67e22";
    add(layer, "circle", { cx, cy, r: label === "recommended" ? 7 : 4.5, fill, stroke: "black" });
    placeLabel(label, "#a3500a", [[cx, cy], [cx, cy + 15], [cx, cy - 15]], taken, width, height);
  }
  for (const curve of curves) {
    const visible = curve.pieces.flat().map(toScreen)
      .filter(([x, y]) => x > BORDER && x < width && y > 0 && y < height - BORDER);
    const tries = [0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95].map((t) => visible[Math.floor(t * visible.length)]);
    if (visible.length) placeLabel(curve.label, data.styles[curve.group][0], tries, taken, width, height);
  }
  const [x, y] = toScreen([data.x[selected[0]], data.y[selected[1]]]);
  add(layer, "path", { d: `M${x - 12},${y}h24M${x},${y - 12}v24`, stroke: "#c0392b", "stroke-width": 1.5 });
}

/** A profile is rows of [height above the reference circle, half the arc across], in modules. */
function toothRing(gear, side, turn, lift) {
  const [row, column] = selected;
  const tip = gear.tip[row][column];
  const whole = gear.profiles[selected[gear.axis]];
  const half = whole.filter(([height]) => height < tip);
  const [below, above] = [half.at(-1), whole[half.length]];
  if (above) half.push([tip, below[1] + ((above[1] - below[1]) * (tip - below[0])) / (above[0] - below[0])]);
  const points = [];
  const reach = Math.min(4, Math.floor(Math.PI / 2 / gear.pitch) + 1);
  for (let tooth = -reach; tooth <= reach; tooth++) {
    for (const [way, rows] of [[-1, half], [1, [...half].reverse()]]) {
      for (const [height, arc] of rows) {
        const radius = gear.radius + height;
        const spread = Math.min(arc / radius + gear.thicker[column] / 2 / gear.radius, gear.pitch / 2);
        const angle = (tooth + turn) * gear.pitch + way * spread;
        points.push([radius * Math.sin(angle), side * (gear.radius + lift - radius * Math.cos(angle))]);
      }
    }
  }
  return `M${points.join("L")}L0,${side * (gear.radius + lift)}Z`;
}

function drawTeeth() {
  const [row, column] = selected;
  const teeth = byId("teeth");
  teeth.replaceChildren();
  const drawable = (gear) => gear.profiles[selected[gear.axis]]?.[0][0] < gear.tip[row][column];
  if (!data.gears.every(drawable)) return;
  const [pinion, wheel] = data.gears;
  const spread = data.spread[row][column];
  const lift = (spread * pinion.radius) / (pinion.radius + wheel.radius);
  const turn = Number(byId("roll").value);
  const style = { stroke: "#22272e", "stroke-width": 0.02, "fill-opacity": 0.8 };
  add(teeth, "path", { d: toothRing(pinion, 1, turn, lift), fill: "#e0ad54", ...style });
  add(teeth, "path", { d: toothRing(wheel, -1, turn + 0.5, spread - lift), fill: "#a8b8cc", ...style });
}

function select(shifts) {
  const nearest = (values, wanted) =>
    values.reduce((best, value, i) => (Math.abs(value - wanted) < Math.abs(values[best] - wanted) ? i : best), 0);
  selected = [nearest(data.x, shifts[0]), nearest(data.y, shifts[1])];
  const [row, column] = selected;
  const broken = data.limits[data.broken[row][column]];
  const weak = Object.entries(data.figures)
    .filter(([name, values]) => name.endsWith("safety") && values[row][column] < 1)
    .map(([name, values]) => `${name.toLowerCase()} ${values[row][column].toFixed(4)}`);
  const fault = broken ? `Does not work: ${broken}` : weak.length ? `Too weak: ${weak.join(", ")}` : "";
  byId("verdict").textContent = fault || "Works";
  byId("verdict").style.color = fault ? "#c0392b" : "#2e8b57";
  const rows = [[data.axes[0], data.x[row]], [data.axes[1], data.y[column]]];
  for (const [name, values] of Object.entries(data.figures)) rows.push([name, values[row][column]]);
  byId("figures").replaceChildren();
  for (const [name, value] of rows) {
    const line = byId("figures").insertRow();
    line.insertCell().textContent = name;
    line.insertCell().textContent = value.toFixed(4);
  }
  drawTeeth();
  draw();
}

let pressed = null;
plot.addEventListener("pointerdown", (event) => {
  pressed = { shifts: toShifts(event), x: event.clientX, y: event.clientY, dragged: false };
});
window.addEventListener("pointermove", (event) => {
  if (!pressed) return;
  pressed.dragged ||= Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > 4;
  if (!pressed.dragged) return;
  const now = toShifts(event);
  view = view.map((ends, axis) => ends.map((end) => end + pressed.shifts[axis] - now[axis]));
  draw();
});
window.addEventListener("pointerup", (event) => {
  if (pressed && !pressed.dragged) {
    const [x, y] = toScreen(toShifts(event));
    const near = (mark) => Math.hypot(toScreen(mark)[0] - x, toScreen(mark)[1] - y) < 8;
    select(data.marks.map((mark) => mark.slice(1)).find(near) ?? toShifts(event));
  }
  pressed = null;
});
plot.addEventListener("wheel", (event) => {
  event.preventDefault();
  const fixed = toShifts(event);
  const factor = Math.exp(Math.sign(event.deltaY) * 0.2);
  const span = (view[0][1] - view[0][0]) * factor;
  if (span < 0.01 || span > 50) return;
  view = view.map((ends, axis) => ends.map((end) => fixed[axis] + (end - fixed[axis]) * factor));
  draw();
}, { passive: false });

const names = ["Hard limits", "Advisory", "Quality", ...data.fields];
Object.keys(shown).forEach((group, index) => {
  const label = byId("groups").appendChild(document.createElement("label"));
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: shown[group] });
  box.addEventListener("change", () => {
    shown[group] = box.checked;
    draw();
  });
  label.style.color = data.styles[group][0];
  label.append(box, names[index]);
});
byId("roll").addEventListener("input", drawTeeth);
byId("reset").addEventListener("click", () => {
  view = data.bounds;
  draw();
});
window.addEventListener("resize", draw);
view = data.bounds;
select(data.marks.at(-1)?.slice(1) ?? data.current);
