// Runs after the page's own script, and acts as a user would.
const seen = {};
const at = (shifts) => ({ clientX: toScreen(shifts)[0], clientY: toScreen(shifts)[1], bubbles: true });
function click(shifts) {
  for (const type of ["pointerdown", "pointerup"]) plot.dispatchEvent(new PointerEvent(type, at(shifts)));
  const rows = [...byId("figures").rows].map((row) => [...row.cells].map((cell) => cell.textContent));
  return { ...Object.fromEntries(rows), verdict: byId("verdict").textContent, teeth: byId("teeth").children.length };
}
seen.labels = [...plot.querySelectorAll(".label")].map((label) => label.textContent);
seen.inside = click([0.2, 0.4]);
seen.weak = click([-0.2, 0.9]);
seen.outside = click([0, -1]);
const before = byId("region").getBBox().width;
plot.dispatchEvent(new WheelEvent("wheel", { ...at([0.2, 0.4]), deltaY: -100 }));
seen.zoom = byId("region").getBBox().width / before;
seen.zoomed = click([0.2, 0.4]);
seen.heading = document.querySelector("h1").textContent;
document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
