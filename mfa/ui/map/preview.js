// The saving and the payback beside a center that is held, in the words of mfa/study/units.py.

const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

function moneyText(amount, currency) {
  const size = Number(Math.abs(amount).toPrecision(3));
  const [scale, suffix] = [[1e12, "T"], [1e9, "B"], [1e6, "M"], [1e3, "k"]].find(([s]) => size >= s) ?? [1, ""];
  const scaled = size / scale;
  return `${currency}${scaled.toFixed(scaled >= 100 ? 0 : scaled >= 10 ? 1 : 2)}${suffix}`;
}

function paybackText({ saving, years }, horizon) {
  if (years > horizon) return saving > 0 ? `No payback in ${counted(horizon, "year")}` : "Never pays back";
  if (years < 2e-4) return "Pays back at once";
  const steps = [[13.5, 365, "day"], [12.5, 52, "week"], [24, 12, "month"]];
  const [, each, unit] = steps.find(([most, each]) => years * each < most) ?? [];
  const time = unit ? counted(Math.max(Math.round(years * each), 1), unit) : counted(Number(years.toFixed(1)), "year");
  return `Pays back in ${time}`;
}

class Preview {
  constructor(view) {
    this.view = view;
    this.box = Object.assign(element("div", "map-preview", view.root), { hidden: true });
    [this.figure, this.detail] = ["strong", "span"].map((tag) => element(tag, "", this.box));
  }

  whyNone(center, forecast, estimate) {
    const { data, forecasts } = this.view;
    if (center.today) return "No estimate: moving it changes today's cost too";
    if (!center.serving) return "It is not in the plan";
    if (data.preview.reason) return `No estimate: ${data.preview.reason}`;
    if (estimate) return "No estimate: your rules decide here";
    if (forecast) return "No estimate this far from the branches";
    if (forecasts.stage !== "waiting" && !this.view.moves.length) return "No estimate for this center";
    return data.preview.byRoad ? "Measuring the roads for an estimate…" : "Estimating…";
  }

  // `held` is a center's key and position, or null.
  show(held) {
    const { box, view } = this;
    const center = held && view.data.preview && view.centers.find(({ key }) => key === held[0]);
    const forecast = center && view.forecasts.get("grids", center.key);
    const estimate = forecast && forecast.at(held[1]);
    const usable = estimate && !estimate.ruled;
    if (usable) box.dataset.previewSaving = estimate.saving.toFixed(2);
    else delete box.dataset.previewSaving;
    box.hidden = !center;
    if (!center) return;
    let texts = ["", this.whyNone(center, forecast, estimate)];
    if (usable) {
      const amount = moneyText(estimate.saving, forecast.shared.currency);
      texts = [
        estimate.saving < 0 ? `Costs ≈ ${amount} a year more` : `Saves ≈ ${amount} a year`,
        `${paybackText(estimate, forecast.shared.horizon)} · ${estimate.rough ? "rough estimate" : "estimate"}`,
      ];
    }
    [this.figure.textContent, this.detail.textContent] = texts;
    box.classList.toggle("loss", Boolean(usable && estimate.saving < 0));
    // Above the pointer, where no finger hides it; below it at the top of the map.
    const [x, y] = view.camera.toScreen(held[1]);
    const left = `clamp(4px, ${x}px - 50%, ${view.camera.width - 4}px - 100%)`;
    box.style.transform = `translate(${left}, calc(${y}px ${y < 80 ? "+ 30px" : "- 100% - 28px"}))`;
  }
}
