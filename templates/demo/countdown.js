// @ts-check
// Runs the page's countdowns, and reloads it when one ends, to show what became of it.

const loaded = performance.now();
/** Access lapses only after its last instant. */
const margin = 300;

/** @param {number} seconds */
function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function tick() {
  for (const countdown of document.querySelectorAll(".countdown")) {
    const left = Number(countdown.getAttribute("data-left")) - (performance.now() - loaded);
    const text = countdown.querySelector("span");
    const bar = countdown.querySelector("progress");
    if (text && bar) {
      bar.value = Math.max(left, 0);
      text.textContent = clock(Math.ceil(bar.value / 1000));
    }
    if (left < -margin) {
      location.reload();
      return;
    }
  }
  setTimeout(tick, 200);
}

tick();
