// The selected center: its good-enough zone, and the card that explains it and lists its towns.

// What it counts for to hide a center, where all the branches together count for 1.
const CENTER_WEIGHT = 2;

const differ = (now, before = []) => now.some((each, index) => each !== before[index]);

class Zone {
  constructor(view) {
    Object.assign(this, { view, key: null, listed: false, added: false, box: null });
    this.sheet = element("canvas", "map-sheet map-shading", view.root);
    this.card = Object.assign(element("section", "map-zone", view.root), { hidden: true });
    this.pin = Object.assign(element("div", "map-pin", view.root), { hidden: true });
    this.card.onkeydown = ({ key }) => {
      if (key === "Escape") this.close();
    };
    view.land.after(this.sheet);
    // Under the centers, so that it never keeps one from being picked up.
    view.towns.after(this.card);
  }

  // A drag shows only the key to the shading. `listed` adds the towns, `entering` takes the focus
  // to them, and `added` shades where the center pays.
  select(key, options = {}) {
    if (key !== this.key) Object.assign(this, { key, listed: false, added: false, entering: false });
    Object.assign(this, options);
    this.view.redrawSoon();
  }

  close() {
    this.view.handles.byKey.get(this.key)?.dot.focus({ preventScroll: true });
    this.select(null);
  }

  // Draws only what has changed, and nothing that rests on an earlier plan.
  refresh() {
    const { camera, centers, forecasts, dragged, outlines, preview } = this.view;
    const center = centers.find(({ key, serving, today }) => key === this.key && serving && !today);
    const forecast = center && forecasts.get("grids", center.key);
    const brief = (this.brief = forecast && forecasts.get("towns", center.key));
    const zones = [this.key, brief && forecast, brief, this.added];
    // After a drop of this very center the same zones come again. They can wait for a free hand.
    const held = dragged && brief && this.painted?.[2] && this.painted[0] === this.key;
    if (!held && differ([...zones, camera], this.painted)) {
      this.painted = [...zones, camera];
      this.sheet.hidden = !brief;
      if (brief) drawZones(this.sheet, outlines, camera, (this.shading = this.describe(center, forecast, brief)));
    }
    const [wasHidden, excuse] = [this.card.hidden, center && !brief && (forecast ? "Finding the towns…" : preview.whyNone(center))];
    // Laying the card out would hold up a drop's figures, so it comes back after them.
    const busy = Boolean(dragged) || (wasHidden && this.view.moves.length > 0);
    this.card.hidden = !center || busy || !(brief || this.listed);
    const content = [...zones, this.listed, center?.name, excuse];
    if (this.card.hidden) Object.assign(this, { box: null }).pin.hidden = true;
    else if (wasHidden || (this.entering && brief) || differ(content, this.filled)) {
      const resized = differ([this.key, !brief, this.listed], this.placed);
      Object.assign(this, { filled: content, placed: [this.key, !brief, this.listed] });
      this.fillCard(center, excuse);
      if (wasHidden || resized) this.placeCard();
      const { offsetLeft: left, offsetTop: top, offsetWidth: width, offsetHeight: height } = this.card;
      this.box = [left, top, left + width, top + height];
    }
  }

  describe({ colour }, forecast, brief) {
    const { costs, gains, flags } = forecast.fields;
    const free = (at) => !(flags[at] & RULED);
    return {
      forecast,
      colour,
      least: brief.least ?? costs.reduce((least, cost, at) => (free(at) ? Math.min(least, cost) : least), Infinity),
      paying: this.added && gains ? gains.some((gain, at) => gain > 0 && free(at)) : null,
      ruled: flags.some((flag) => flag & RULED),
    };
  }

  fillCard(center, excuse) {
    const { card } = this;
    const buttons = () => [...card.querySelectorAll("button")];
    const focused = buttons().indexOf(document.activeElement);
    card.replaceChildren();
    this.pin.hidden = true;
    card.style.setProperty("--colour", center.colour);
    const head = element("header", "", card);
    const name = center.name.startsWith("Near ") ? "this site" : center.name;
    card.ariaLabel = element("h3", "", head, `Where ${name} could go`).textContent;
    Object.assign(element("button", "", head, "×"), { ariaLabel: "Close", onclick: () => this.close() });
    if (excuse) element("p", "", card, excuse);
    else this.addZones(center);
    const entering = this.entering && !excuse;
    if (entering) this.entering = false;
    if (entering || focused >= 0) (buttons()[entering ? 1 : focused] ?? buttons()[0]).focus({ preventScroll: true });
  }

  addZones(center) {
    const { card, brief, listed } = this;
    const { forecast, least, paying, ruled } = this.shading;
    const money = (amount) => moneyText(amount, forecast.shared.currency);
    if (paying) element("p", "map-key paying", card, "One more center pays here");
    if (paying === false && !ruled) element("p", "", card, "One more center pays nowhere.");
    const list = element("div", "map-zone-towns", card);
    for (const [number, share] of forecast.shared.zones.entries()) {
      element("p", `map-key zone-${number}`, list, `Within ${Math.round(100 * share)}% of the best spot's cost`);
      for (const town of brief.towns.filter(({ zone }) => listed && zone === share)) {
        const row = element("button", "", list);
        element("span", "", row, town.name);
        element("span", "", row, town.extra);
        row.dataset.townCost = town.cost;
        row.title = `Move it to ${town.name}: the plan then costs ${money(town.cost)} a year`;
        row.onclick = () => this.view.drop(center.key, town.position);
        row.onpointerenter = row.onfocus = () => this.point(town.position);
        row.onpointerleave = row.onblur = () => (this.pin.hidden = true);
      }
    }
    if (ruled) element("footer", "", card, "No shading where your rules decide.");
    if (listed && Number.isFinite(least)) element("footer", "", card, `Best spot: the plan costs ${money(least)} a year.`);
    if (listed || !brief.towns.length) return;
    element("button", "map-zone-more", card, "List the towns").onclick = () => this.select(center.key, { listed: true });
  }

  point(position) {
    const [x, y] = this.view.camera.toScreen(position);
    Object.assign(this.pin, { hidden: false }).style.transform = `translate(${x}px, ${y}px)`;
  }

  // In the corner where it hides least. Its list scrolls if that keeps it clear of the centers.
  placeCard() {
    for (const tallest of [260, 170, 110]) {
      this.card.style.setProperty("--tallest", `${tallest}px`);
      if (this.takeBestCorner() < CENTER_WEIGHT) return;
    }
  }

  takeBestCorner() {
    const { camera, branches, centers, handles } = this.view;
    const [width, height] = [this.card.offsetWidth + 8, this.card.offsetHeight + 8];
    const positions = positionsOf(branches);
    const sample = positions.filter((_, index) => index % Math.ceil(positions.length / 200) === 0);
    const marks = [
      ...sample.map((position) => [position, 1 / sample.length]),
      ...centers.filter(({ key }) => handles.byKey.has(key)).map(({ position, key }) => [position, CENTER_WEIGHT * (key === this.key ? 9 : 1)]),
      ...(this.brief?.towns ?? []).map(({ position }) => [position, 0.1]),
    ].map(([position, weight]) => [...camera.toScreen(position), weight]);
    const hidden = (corner) => {
      const [left, top] = [corner.includes("left") ? 0 : camera.width - width, corner.includes("top") ? 34 : camera.height - height - (corner.includes("right") ? 16 : 0)];
      const under = marks.filter(([x, y]) => overlaps([x - 14, y - 14, x + 14, y + 14], [left, top, left + width, top + height]));
      return under.reduce((sum, mark) => sum + mark[2], 0);
    };
    const corners = ["bottom left", "top right", "bottom right", "top left"];
    this.card.dataset.corner = corners.reduce((best, corner) => (hidden(corner) < hidden(best) ? corner : best));
    return hidden(this.card.dataset.corner);
  }
}
