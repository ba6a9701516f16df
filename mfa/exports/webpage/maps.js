// Branches go on a plain canvas: it needs no WebGL, prints, and stays quick at 50,000 dots.
"use strict";

const RESOLUTION = 3; // canvas pixels to a map unit: sharp on paper and on dense screens
const DEEPEST_ZOOM = 256;
const REACH = 7; // how near the pointer must come, in map units

class Maps {
  constructor(root) {
    this.drawing = JSON.parse(root.querySelector("script").textContent);
    this.panes = [...root.querySelectorAll(".map")];
    this.tip = root.querySelector(".tip");
    this.root = root;
    // One view for all the maps, so that they always show the same place.
    this.view = { zoom: 1, left: 0, top: 0 };
    this.pending = false;
    this.panes.forEach((pane, index) => this.listen(pane, this.drawing.sheets[index]));
    const factors = { in: 2, out: 0.5, reset: 1 / DEEPEST_ZOOM };
    const middle = [this.drawing.width / 2, this.drawing.height / 2];
    for (const button of root.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.zoom(factors[button.dataset.zoom], middle));
    }
    this.draw();
  }

  listen(pane, sheet) {
    let grip = null;
    const at = (event) => {
      const box = pane.getBoundingClientRect();
      const scale = this.drawing.width / box.width;
      return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
    };
    pane.addEventListener("pointerdown", (event) => {
      grip = at(event);
      pane.setPointerCapture(event.pointerId);
      this.name(sheet, grip, event);
    });
    pane.addEventListener("lostpointercapture", () => (grip = null));
    pane.addEventListener("pointermove", (event) => {
      const point = at(event);
      if (!grip) return this.name(sheet, point, event);
      const { zoom, left, top } = this.view;
      this.show(zoom, left - (point[0] - grip[0]) / zoom, top - (point[1] - grip[1]) / zoom);
      grip = point;
    });
    pane.addEventListener("mouseleave", () => (this.tip.hidden = true));
    pane.addEventListener("dblclick", (event) => this.zoom(2, at(event)));
    // A plain wheel scrolls the page. A pinch on a trackpad arrives with ctrlKey set.
    const wheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 200), at(event));
    };
    pane.addEventListener("wheel", wheel, { passive: false });
  }

  zoom(factor, [x, y]) {
    const { zoom, left, top } = this.view;
    const next = Math.min(Math.max(zoom * factor, 1), DEEPEST_ZOOM);
    this.show(next, left + x / zoom - x / next, top + y / zoom - y / next);
  }

  show(zoom, left, top) {
    const within = (value, size) => Math.min(Math.max(value, 0), size - size / zoom);
    const { width, height } = this.drawing;
    this.view = { zoom, left: within(left, width), top: within(top, height) };
    this.root.classList.toggle("zoomed", zoom > 1);
    this.tip.hidden = true;
    if (!this.pending) requestAnimationFrame(() => this.draw());
    this.pending = true;
  }

  place(x, y) {
    const { zoom, left, top } = this.view;
    return [(x - left) * zoom, (y - top) * zoom];
  }

  name(sheet, point, event) {
    const { x, y, names } = this.drawing;
    const away = (placeX, placeY) => {
      const [shownX, shownY] = this.place(placeX, placeY);
      return Math.hypot(shownX - point[0], shownY - point[1]);
    };
    const center = sheet.centers.findLast((each) => away(each.x, each.y) <= sheet.centerRadius);
    let words = center?.name;
    for (let branch = 0, least = REACH; !center && branch < x.length; branch++) {
      const distance = away(x[branch], y[branch]);
      if (distance >= least) continue;
      least = distance;
      words = `${names[branch]}\nServed by ${sheet.centers[sheet.servedBy[branch]].name}`;
    }
    this.tip.hidden = words === undefined;
    this.tip.textContent = words ?? "";
    const room = document.documentElement.clientWidth - this.tip.offsetWidth - 8;
    this.tip.style.left = `${Math.min(event.clientX + 14, room)}px`;
    this.tip.style.top = `${event.clientY + 14}px`;
  }

  draw() {
    this.pending = false;
    this.panes.forEach((pane, index) => {
      const canvas = pane.querySelector("canvas");
      canvas.width = this.drawing.width * RESOLUTION;
      canvas.height = this.drawing.height * RESOLUTION;
      // This asks for drawing on the processor: many small paths stall a weak graphics card.
      const pen = canvas.getContext("2d", { willReadFrequently: true });
      pen.scale(RESOLUTION, RESOLUTION);
      pen.lineWidth = 0.6;
      pen.lineJoin = "round";
      this.drawOutlines(pen);
      this.drawBranches(pen, this.drawing.sheets[index]);
      for (const mark of pane.querySelectorAll("g")) {
        const [x, y] = this.place(Number(mark.dataset.x), Number(mark.dataset.y));
        mark.setAttribute("transform", `translate(${x} ${y})`);
      }
    });
  }

  drawOutlines(pen) {
    for (const { rings, fill, line } of this.drawing.layers) {
      pen.strokeStyle = line;
      pen.fillStyle = fill ?? "transparent";
      for (const ring of rings) {
        pen.beginPath();
        for (let i = 0; i < ring.length; i += 2) pen.lineTo(...this.place(ring[i], ring[i + 1]));
        pen.closePath();
        if (fill) pen.fill();
        pen.stroke();
      }
    }
  }

  drawBranches(pen, { centers, servedBy }) {
    const { x, y, width, height, dotRadius, hasSpokes } = this.drawing;
    pen.globalAlpha = 0.28;
    for (let branch = 0; hasSpokes && branch < x.length; branch++) {
      const center = centers[servedBy[branch]];
      pen.strokeStyle = center.colour;
      pen.beginPath();
      pen.moveTo(...this.place(center.x, center.y));
      pen.lineTo(...this.place(x[branch], y[branch]));
      pen.stroke();
    }
    pen.globalAlpha = 1;
    const radius = Math.min(dotRadius * Math.sqrt(this.view.zoom), 3);
    for (let branch = 0; branch < x.length; branch++) {
      const [shownX, shownY] = this.place(x[branch], y[branch]);
      if (shownX < 0 || shownY < 0 || shownX > width || shownY > height) continue;
      pen.fillStyle = centers[servedBy[branch]].colour;
      // A square is drawn several times faster, and looks the same when it is this small.
      if (radius < 1) {
        pen.fillRect(shownX - radius, shownY - radius, 2 * radius, 2 * radius);
      } else {
        pen.beginPath();
        pen.arc(shownX, shownY, radius, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }
}

for (const root of document.querySelectorAll(".maps")) new Maps(root);
