// Centers are elements above the map, so they take focus and touch, and a press never pans it.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function element(tag, className, parent, text = "") {
  const made = Object.assign(document.createElement(tag), { className, textContent: text });
  parent.append(made);
  return made;
}

function roleOf(mark, { assignment }) {
  if (mark.plant) return "plant";
  if (mark.today) return mark.guessed ? "today? drag me" : "today";
  return assignment && !mark.serving ? "unused" : "";
}

class Handles {
  constructor(view) {
    this.view = view;
    this.layer = element("div", "map-handles", view.root);
    this.byKey = new Map();
  }

  // Elements are kept from one update to the next, and so is the focus.
  show(centers, plants, draggable) {
    const marks = [
      ...centers.filter((center) => center.shown === "handle"),
      ...plants.map(([name, ...position], index) => ({ key: `plant ${index}`, name, position, plant: true })),
    ];
    for (const [key, { dot }] of this.byKey) {
      if (marks.some((mark) => mark.key === key)) continue;
      dot.remove();
      this.byKey.delete(key);
    }
    for (const mark of marks) {
      const movable = draggable && !mark.plant;
      const entry = this.byKey.get(mark.key) ?? this.create(mark.key, movable);
      const role = roleOf(mark, this.view.data);
      const text = role ? `${mark.name} (${role})` : mark.name;
      if (entry.label.textContent !== text) Object.assign(entry, { width: 0 }).label.textContent = text;
      entry.mark = mark;
      entry.dot.style.setProperty("--colour", mark.colour ?? "#1B2733");
      for (const flag of ["today", "serving", "guessed", "plant"]) entry.dot.classList.toggle(flag, !!mark[flag]);
      entry.dot.title = mark.near ? `${mark.name}: ${mark.near}` : mark.name;
      if (!movable) continue;
      entry.dot.dataset.center = mark.name;
      entry.dot.ariaLabel = `${text}, ${mark.near}. Drag it, or move it with the arrow keys. Enter lists the towns where it could go.`;
    }
  }

  create(key, movable) {
    const dot = element(movable ? "button" : "div", "map-handle", this.layer);
    const entry = { dot, label: element("span", "map-label", dot) };
    if (movable) this.listen(key, entry);
    this.byKey.set(key, entry);
    return entry;
  }

  listen(key, entry) {
    const { view } = this;
    const shifted = ([x, y], right, down) =>
      view.camera.toGlobe([
        Math.max(0, Math.min(view.camera.width, x + right)),
        Math.max(0, Math.min(view.camera.height, y + down)),
      ]);
    let press = null;
    entry.dot.onpointerdown = (event) => {
      if (event.button) return;
      entry.dot.setPointerCapture(event.pointerId);
      press = { x: event.clientX, y: event.clientY, from: view.camera.toScreen(entry.mark.position) };
      view.zone.select(key);
      view.drag(key, entry.mark.position);
    };
    entry.dot.onpointermove = (event) => {
      if (!press) return;
      const [right, down] = [event.clientX - press.x, event.clientY - press.y];
      if (!press.to && Math.hypot(right, down) < 3) return;
      view.drag(key, (press.to = shifted(press.from, right, down)));
    };
    entry.dot.onpointerup = () => {
      if (press?.to) view.drop(key, press.to);
      else if (press) {
        view.drag(null);
        view.zone.select(key, { listed: true });
      }
      press = null;
    };
    entry.dot.onpointercancel = () => {
      press = null;
      view.drag(null);
    };
    entry.dot.onkeydown = (event) => {
      if (event.key === "Escape") press ? entry.dot.onpointercancel() : view.zone.select(null);
      if (event.key === "Enter" || event.key === " ") {
        event.preventDefault();
        view.zone.select(key, { listed: true, entering: true });
      }
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      view.zone.select(key);
      const step = ARROWS[event.key].map((unit) => unit * (event.shiftKey ? 40 : 8));
      view.drop(key, shifted(view.camera.toScreen(entry.mark.position), ...step));
    };
  }

  // Returns the room taken. A label takes the first free side, or shows only when pointed at.
  place(camera) {
    const entries = [...this.byKey.values()].sort((a, b) => !!b.mark.today - !!a.mark.today);
    for (const entry of entries) entry.width ||= entry.label.offsetWidth;
    const spots = entries.map(({ mark }) => camera.toScreen(mark.position));
    const taken = spots.map(([x, y]) => [x - 10, y - 10, x + 10, y + 10]);
    if (this.view.zone.box) taken.push(this.view.zone.box);
    entries.forEach(({ dot, label, width }, index) => {
      const [x, y] = spots[index];
      dot.style.transform = `translate(${x}px, ${y}px)`;
      const sides = [[14, -10], [-14 - width, -10], [-width / 2, 13], [-width / 2, -33], [0, 13], [-width, 13]];
      const boxes = sides.map(([left, top]) => [x + left, y + top, x + left + width, y + top + 20]);
      const fits = (box) => box[0] >= 0 && box[2] <= camera.width && !taken.some((t) => overlaps(t, box));
      const side = boxes.findIndex(fits);
      label.style.transform = `translate(${sides[Math.max(side, 0)].join("px, ")}px)`;
      label.classList.toggle("crowded", side < 0);
      if (side >= 0) taken.push(boxes[side]);
    });
    return taken;
  }
}
