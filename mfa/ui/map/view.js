// One map. It lives on its host element, across reruns; its camera lives across pages too.

const MOST_RECOLOURED = 2000;
const REST_MS = 120;
const savedViews = (globalThis.mfaViews ??= new Map());

// OpenStreetMap's licence asks that its name link to its copyright page.
function creditParts(credit) {
  const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank", rel: "noreferrer" };
  return credit.split(/(OpenStreetMap)/).map((text, index) =>
    index % 2 ? Object.assign(document.createElement("a"), link, { textContent: text }) : text,
  );
}

class MapView {
  constructor(host, outlines) {
    this.outlines = outlines;
    this.sender = Math.random().toString(36).slice(2);
    Object.assign(this, { moves: [], moveCount: 0, dragged: null, tiles: false });
    this.root = element("div", "map-root", host);
    this.land = element("canvas", "map-sheet", this.root);
    this.stage = element("div", "map-stage", this.root);
    this.towns = element("canvas", "map-sheet", this.root);
    this.handles = new Handles(this);
    Object.assign(this, { forecasts: new Forecasts(this), zone: new Zone(this), preview: new Preview(this) });
    this.tooltip = element("div", "map-tooltip", this.root);
    this.caption = Object.assign(element("div", "map-caption", this.root), { role: "status" });
    this.credit = element("div", "map-credit", this.root);
    this.stage.onpointermove = (event) => this.point(event.buttons ? null : [event.offsetX, event.offsetY]);
    this.stage.onpointerleave = () => this.point(null);
    this.stage.onpointerdown = ({ clientX, clientY }) => (this.pressed = [clientX, clientY]);
    this.stage.onclick = (event) => this.select(event);
    this.resizing = new ResizeObserver(() => this.data && this.look(savedViews.get(this.viewKey)));
    this.resizing.observe(this.root);
  }

  update({ data, setStateValue }, branches) {
    const first = !this.data;
    Object.assign(this, { data, setStateValue, branches, solved: unpackAssignment(data.assignment) });
    const [sender, number] = data.acknowledged ?? [];
    this.moves = this.moves.filter((move) => sender !== this.sender || move[1] > number);
    this.root.style.height = `${data.height}px`;
    const spec = JSON.stringify(data.deck);
    if (spec !== this.spec) Object.assign(this, { spec, converted: convertDeck(data.deck) });
    if (first) this.start();
    this.showCredit();
    // The view holds while the branches stay where they are, and refits for other ones.
    const viewKey = [data.name, branches.middle, branches.latitude.length, branches.latitude[0]].join();
    if (viewKey !== this.viewKey) {
      this.viewKey = viewKey;
      this.refresh();
      this.look(savedViews.get(viewKey));
    }
    const { added, turn } = data.preview ?? {};
    if (Number.isInteger(added) && turn !== this.turn) this.zone.select(added, { added: true, listed: true });
    this.turn = turn;
    this.forecasts.follow(data);
    this.showEstimates();
  }

  // At once, and not with the next picture, which may be slow. They stay until Python has answered.
  showEstimates() {
    this.refresh();
    const [, , key, latitude, longitude] = this.moves.at(-1) ?? [];
    this.preview.show(this.camera && (this.dragged ?? (this.moves.length ? [key, [longitude, latitude]] : null)));
    this.redrawSoon();
  }

  start() {
    const { views } = this.converted;
    const controller = { ...views[0].props.controller, scrollZoom: this.data.draggable };
    this.deck = new deck.Deck({
      parent: this.stage,
      views: new deck.MapView({ ...views[0].props, controller }),
      _pickable: false,
      onViewStateChange: ({ viewState }) => void this.look(viewState),
      onError: (error) => {
        console.error(error);
        this.failed = true;
        this.credit.textContent = "Branches cannot be drawn: turn on WebGL in your browser.";
      },
    });
    const bar = element("div", "map-buttons", this.root);
    const button = (text, title, onclick) =>
      Object.assign(element("button", "", bar, text), { title, ariaLabel: title, onclick });
    const zoom = (by) => () => this.look({ ...this.state, zoom: Math.max(-2, Math.min(18, this.state.zoom + by)) });
    button("+", "Zoom in", zoom(1));
    button("−", "Zoom out", zoom(-1));
    button("Fit", "Show all branches", () => this.look(null));
    if (!this.data.tileCredit) return;
    const streets = button("Streets", "Street map, fetched from a map server", () => {
      streets.ariaPressed = this.tiles = !this.tiles;
      this.showCredit();
      this.redrawSoon();
    });
  }

  showCredit() {
    const credit = [this.tiles && this.data.tileCredit, this.data.roadsCredit].filter(Boolean).join(" · ");
    if (this.failed || credit === this.credit.textContent) return;
    this.credit.replaceChildren(...(credit ? creditParts(credit) : []));
  }

  get selectable() {
    return Boolean(this.data.roadsCredit && this.data.lines);
  }

  // A click on a branch asks Python for its route, and one elsewhere clears it. A pan is no click.
  select({ clientX, clientY, offsetX, offsetY, pointerType }) {
    if (Math.hypot(clientX - this.pressed[0], clientY - this.pressed[1]) > 4) return;
    this.zone.select(null);
    if (!this.selectable) return;
    const branch = this.nearest(positionsOf(this.branches), [offsetX, offsetY], pointerType === "touch" ? 24 : 10);
    if (branch < 0 && !this.data.route) return;
    this.point(null);
    this.setStateValue("selected", branch < 0 ? null : [this.data.branches, branch]);
  }

  // The index of the position nearest to the cursor, or -1 if none is within reach.
  nearest(positions, cursor, reach) {
    let [found, least] = [-1, reach];
    positions.forEach((position, index) => {
      const [x, y] = this.camera.toScreen(position);
      const distance = Math.abs(x - cursor[0]) + Math.abs(y - cursor[1]);
      if (distance < least) [found, least] = [index, distance];
    });
    return found;
  }

  // With no view given, fit the branches, and keep fitting them as the map changes size.
  look(view) {
    const { clientWidth: width, clientHeight: height } = this.root;
    if (!width) return;
    const { longitude, latitude, zoom } = view ?? viewOf(this.everything(), width, height);
    this.state = { longitude, latitude, zoom, minZoom: -2, maxZoom: 18, normalize: false, maxPitch: 0 };
    savedViews.set(this.viewKey, view && this.state);
    this.camera = new Camera(this.state, width, height);
    this.deck.setProps({ viewState: this.state });
    drawOutlines(this.land, this.outlines, this.camera);
    this.zone.refresh();
    drawTowns(this.towns, this.branches.towns, this.camera, this.handles.place(this.camera));
    this.point(null);
  }

  everything() {
    const marks = [...this.handles.byKey.values()].map(({ mark: { position } }) => [
      nearestCopy(position[0], this.branches.middle),
      position[1],
    ]);
    return positionsOf(this.branches).concat(marks);
  }

  drag(key, position) {
    this.dragged = key === null ? null : [key, position];
    this.showEstimates();
  }

  drop(key, position) {
    const [longitude, latitude] = position.map((degrees) => Number(degrees.toFixed(4)));
    this.moves.push([this.sender, ++this.moveCount, key, latitude, longitude]);
    this.dragged = null;
    this.setStateValue("moves", [...this.moves]);
    this.showEstimates();
  }

  // Python's centers, but where the user has put them since.
  refresh() {
    const own = new Map(this.moves.map(([, , key, latitude, longitude]) => [key, [longitude, latitude]]));
    if (this.dragged) own.set(...this.dragged);
    // A center that is only pressed has not moved yet.
    this.ahead = this.data.centers.some(({ key, position }) => own.has(key) && String(own.get(key)) !== String(position));
    this.centers = this.data.centers.map((c) => (own.has(c.key) ? { ...c, position: own.get(c.key) } : c));
    this.handles.show(this.centers, this.data.plants, this.data.draggable);
  }

  redrawSoon() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.refresh();
      const { data, branches, centers, tiles } = this;
      this.route = this.ahead ? null : data.route;
      this.caption.textContent = this.route?.text ?? "";
      if (this.camera) {
        this.zone.refresh();
        const taken = this.handles.place(this.camera);
        if (!this.ahead) drawTowns(this.towns, tiles ? [] : branches.towns, this.camera, taken);
      }
      // A long list is recoloured only when the hand rests, so that the figures keep up with it.
      clearTimeout(this.resting);
      if (this.dragged && this.dragged !== this.rested && branches.names.length > MOST_RECOLOURED) {
        this.resting = setTimeout(() => ((this.rested = this.dragged), this.redrawSoon()), REST_MS);
        return;
      }
      this.assignment = this.ahead && data.byDistance ? nearestAssignment(branches, centers) : this.solved;
      // The answer to a drop is usually the picture that is already there.
      const sites = centers.map(({ position, colour, shown }) => [position.map((d) => d.toFixed(3)), colour, shown]);
      const picture = JSON.stringify([data.branches, sites, data.tours, data.lines, data.flagged, tiles, this.route]);
      const same = picture === this.picture && this.assignment?.every((c, i) => c === this.drawn[i]);
      Object.assign(this, { picture, drawn: this.assignment });
      if (!same) this.deck.setProps({ layers: layersWithRows(this.converted.layers, this) });
    });
  }

  describe(cursor) {
    const rings = this.centers.filter((center) => center.shown === "ring");
    const positions = positionsOf(this.branches);
    const index = this.nearest(rings.length ? positions.concat(rings.map((c) => c.position)) : positions, cursor, 8);
    if (index < 0) return [];
    if (index >= positions.length) return [rings[index - positions.length].name, "not open"];
    return [
      this.branches.names[index],
      `${this.branches.demand[index].toLocaleString("en")} units a year`,
      ...(this.assignment ? [`from ${this.centers[this.assignment[index]].name}`] : []),
      ...(this.selectable && this.route?.branch !== index ? ["Click for its route"] : []),
    ];
  }

  point(cursor) {
    this.tooltip.textContent = cursor && this.camera ? this.describe(cursor).join("\n") : "";
    if (!this.tooltip.textContent) return;
    const left = Math.min(cursor[0] + 12, this.camera.width - this.tooltip.offsetWidth - 4);
    const top = Math.min(cursor[1] + 12, this.camera.height - this.tooltip.offsetHeight - 4);
    this.tooltip.style.transform = `translate(${left}px, ${top}px)`;
  }

  destroy() {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.resting);
    this.forecasts.stop();
    this.resizing.disconnect();
    // A browser allows few WebGL contexts, and frees them late.
    const context = this.deck?.device?.gl;
    this.deck?.finalize();
    context?.getExtension("WEBGL_lose_context")?.loseContext();
    this.root.remove();
  }
}
