// Plotly is large, so it is fetched only for the first chart that is drawn, and each is drawn as it comes near the screen.
// A chart in a closed fold waits until that is opened.
"use strict";

const PLOTLY_URL = document.currentScript.dataset.plotly;
let plotlyLoading = null;

/** If the network fails, it is tried again until it is there. */
function loadPlotly() {
  const RETRY_MS = 5000;
  const attempt = (onload) => {
    const onerror = ({ target }) => (target.remove(), setTimeout(attempt, RETRY_MS, onload));
    document.head.append(element("script", { src: PLOTLY_URL, onload, onerror }));
  };
  return (plotlyLoading ??= new Promise(attempt));
}

async function drawChart(holder, { data, layout, config = {} }) {
  await loadPlotly();
  // When the screen is turned, Plotly takes the holder's height, so that must be the chart's own.
  if (layout.height) holder.style.height = `${layout.height}px`;
  const buttons = layout.dragmode === false ? { displayModeBar: false } : { modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] };
  await Plotly.react(holder, data, layout, { responsive: true, displaylogo: false, showTips: false, ...buttons, ...config });
  holder.removeListener("plotly_click", followPoint);
  if (layout.meta?.links) holder.on("plotly_click", followPoint);
  return holder;
}

/** In a chart whose layout has `meta.links`, a trace's `customdata` is the address that each point leads to. */
function followPoint({ points }) {
  if (points[0].customdata) location.assign(points[0].customdata);
}

const chartWatcher = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      chartWatcher.unobserve(target);
      drawChart(target, JSON.parse(target.dataset.figure));
    }
  },
  { rootMargin: "600px" },
);
document.querySelectorAll("[data-figure]").forEach((holder) => chartWatcher.observe(holder));
