// Keys, and so a presenter's clicker, turn the slides of the projector view.

const FORWARD = ["ArrowRight", "ArrowDown", "PageDown", " "];
const BACK = ["ArrowLeft", "ArrowUp", "PageUp"];
// Pixels. A slide that overhangs the screen by less than this has only its margin out of sight.
const MARGIN = 40;
// The first slide starts this far down a page that has not been scrolled, at most.
const NEAR = 32;

// Where the page may rest: at each slide's top, and a screen at a time through a taller slide.
function stopsOf(page) {
  const origin = page.getBoundingClientRect().top - page.scrollTop;
  const screen = page.clientHeight;
  return [...page.querySelectorAll('[class*="st-key-slide-"]')].flatMap((slide) => {
    const { top, height } = slide.getBoundingClientRect();
    const hidden = height - screen > MARGIN ? height - screen : 0;
    const steps = Math.ceil(hidden / (screen - MARGIN));
    return Array.from({ length: steps + 1 }, (_, step) => top - origin + (step && (hidden * step) / steps));
  });
}

function destination({ key, shiftKey }, stops, now) {
  if (key === "Home") return stops[0];
  if (key === "End") return stops.at(-1);
  if (BACK.includes(key) || (key === " " && shiftKey)) return stops.findLast((y) => y < now - NEAR) ?? now;
  if (FORWARD.includes(key)) return stops.find((y) => y > now + NEAR) ?? now;
}

function turn(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  // Space is how a keyboard presses a button, such as Exit.
  if (event.key === " " && event.target.closest?.("button")) return;
  const page = document.querySelector('[data-testid="stMain"]');
  const top = destination(event, stopsOf(page), page.scrollTop);
  if (top === undefined) return;
  event.preventDefault();
  page.scrollTo({ top, behavior: "instant" });
}

export default function () {
  // A rerun may call this again, and one press must still turn one slide.
  globalThis.mfaSlideKeys?.abort();
  const listening = (globalThis.mfaSlideKeys = new AbortController());
  addEventListener("keydown", turn, { capture: true, signal: listening.signal });
  return () => listening.abort();
}
