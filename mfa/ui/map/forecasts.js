// Fetches the costs that Python has priced on a grid, and interpolates them. Nothing is priced here.

const ROUGH = 2;
const RULED = 1;
const PATIENCE_MS = 300_000;

// The step of a rising axis that holds the value, and how far along it that is. Null if none does.
function locate(axis, value) {
  if (!(value >= axis[0] && value <= axis.at(-1))) return null;
  let [low, high] = [0, axis.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (axis[middle] <= value) low = middle;
    else high = middle;
  }
  return [low, (value - axis[low]) / (axis[high] - axis[low]) || 0];
}

function interpolate(values, columns, row, up, column, right) {
  const at = row * columns + column;
  const lower = values[at] + right * (values[at + 1] - values[at]);
  if (!up) return lower;
  const upper = values[at + columns] + right * (values[at + columns + 1] - values[at + columns]);
  return lower + up * (upper - lower);
}

// One center's grid. It is unpacked when first read, since most are never used.
class Forecast {
  constructor(shared, own) {
    Object.assign(this, { shared, own, columns: shared.longitudes.length });
  }

  get fields() {
    if (this.unpacked) return this.unpacked;
    const { codes, low, step, newShares, paysBelow } = this.own;
    const flags = new Uint16Array(bytesOf(codes).buffer);
    const costs = new Float64Array(flags.length).map((_, at) => Math.exp(low + step * (flags[at] >> 2)));
    const shares = newShares ? Float32Array.from(bytesOf(newShares), (byte) => byte / 255) : null;
    const [empty, full] = paysBelow;
    const gains = full === null ? null : costs.map((cost, at) => empty + (full - empty) * (shares?.[at] ?? 1) - cost);
    return (this.unpacked = { flags, costs, shares, gains });
  }

  row(latitude) {
    return locate(this.shared.latitudes, latitude);
  }

  column(longitude) {
    const { longitudes } = this.shared;
    return locate(longitudes, nearestCopy(longitude, (longitudes[0] + longitudes.at(-1)) / 2));
  }

  flagsAt(row, column) {
    const [{ flags }, at] = [this.fields, row * this.columns + column];
    return flags[at] | flags[at + 1] | flags[at + this.columns] | flags[at + this.columns + 1];
  }

  // Null beyond the grid.
  at([longitude, latitude]) {
    const [row, column] = [this.row(latitude), this.column(longitude)];
    if (!row || !column) return null;
    const read = (values) => interpolate(values, this.columns, ...row, ...column);
    const [{ costs, shares }, flags] = [this.fields, this.flagsAt(row[0], column[0])];
    const saving = this.shared.todaysCost - read(costs);
    return { saving, years: this.payback(saving, shares ? read(shares) : 1), rough: flags & ROUGH, ruled: flags & RULED };
  }

  payback(saving, share) {
    const { savings, shares, paces } = this.shared.paybacks;
    const within = (axis, value) => locate(axis, Math.max(axis[0], Math.min(axis.at(-1), value)));
    return 1 / interpolate(paces, savings.length, ...within(shares, share), ...within(savings, saving));
  }
}

// A center's estimates hold while all but its own position stays as it was when they were ordered.
function signature({ preview }, centers, key) {
  return JSON.stringify([preview?.basis, centers.map((center) => center.key === key || center.position)]);
}

class Forecasts {
  constructor(view) {
    Object.assign(this, { view, known: { grids: new Map(), towns: new Map() } });
  }

  // What is known for this center with the others where they are now, and never anything older.
  get(part, key) {
    const { data, centers } = this.view;
    const entry = this.known[part].get(key);
    return entry?.signature === signature(data, centers, key) ? entry.value : null;
  }

  async follow(data) {
    const { address, turn } = data.preview ?? {};
    const order = address && `${address} ${turn}`;
    if (order === this.order) return;
    this.order = order;
    this.show(order ? "waiting" : "none");
    for (const part of order ? ["grids", "towns"] : []) {
      const [started, url] = [performance.now(), `${this.server}${address}-${part}.json`];
      for (let done = false; !done; ) {
        const waited = performance.now() - started;
        await new Promise((resolve) => setTimeout(resolve, waited < 1500 ? 60 : 400));
        if (order !== this.order) return;
        // The query keeps a proxy from answering with what it has seen before.
        const reply = await fetch(`${url}?${Date.now()}`, { cache: "no-store" }).catch(() => null);
        const content = reply?.ok ? await reply.json().catch(() => ({})) : { failed: Boolean(reply) };
        if (order !== this.order) return;
        if (content.failed || waited > PATIENCE_MS) return this.giveUp();
        if (content.turn !== turn) continue;
        this.keep(part, content, data);
        done = content.done;
      }
      this.show(part);
    }
  }

  keep(part, content, data) {
    for (const { key } of data.centers) {
      const own = content.centers[key];
      if (this.known[part].get(key)?.order === this.order) continue;
      // A center that gets no towns is still shaded.
      const value = part === "grids" ? own && new Forecast(content, own) : (own ?? (content.done && { towns: [] }));
      if (value) this.known[part].set(key, { value, order: this.order, signature: signature(data, data.centers, key) });
    }
    this.view.showEstimates();
  }

  giveUp() {
    this.show("none");
    this.view.showEstimates();
  }

  // For tests and benchmarks: waiting, then grids, then towns; or none.
  show(stage) {
    this.view.root.dataset.estimates = this.stage = stage;
  }

  // Streamlit's own script tells where the app is, under any base path or proxy.
  get server() {
    return new URL("../../", document.querySelector('script[src*="static/js/"]')?.src ?? location).href;
  }

  stop() {
    this.order = null;
  }
}
