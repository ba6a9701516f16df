// A browser gives no chance to redraw for paper, so each chart is also drawn at the paper's size.
"use strict";

for (const chart of document.querySelectorAll(".chart")) {
  const source = chart.querySelector("script").textContent;
  for (const target of chart.querySelectorAll(".on-screen, .on-paper")) {
    const { data, layout, config } = JSON.parse(source);
    const onPaper = target.classList.contains("on-paper");
    layout.height = target.clientHeight;
    if (onPaper) layout.width = target.clientWidth;
    Plotly.newPlot(target, data, layout, onPaper ? { staticPlot: true } : config);
  }
}
