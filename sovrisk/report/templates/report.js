// A chart is drawn when it nears the screen, so the page opens at once. Printing draws them all.
(() => {
  const WEEK_MS = 7 * 24 * 3600 * 1000;
  const touch = matchMedia("(pointer: coarse)").matches;
  const axis = {
    automargin: true, ticks: "", gridcolor: "#edf0f3", zeroline: false, zerolinecolor: "#8794a1",
    fixedrange: touch, // A finger scrolls the page.
  };
  const template = {
    layout: {
      font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#44515e" },
      margin: { l: 8, r: 10, t: 6, b: 22 },
      xaxis: axis,
      yaxis: { ...axis, ticklabelstandoff: 3 },
      hovermode: "x unified",
      hoverdistance: 60,
      hoverlabel: { bgcolor: "#fff", bordercolor: "#8794a1", font: { color: "#1c2733" }, namelength: -1 },
      showlegend: false,
    },
  };
  const charts = [...document.querySelectorAll(".chart")];
  const period = document.getElementById("period");
  const near = new Set();

  function keepLast(weeks, trace) {
    const dropped = (trace.z ? trace.z[0] : trace.y).length - weeks;
    if (dropped <= 0) return;
    trace.x0 = new Date(Date.parse(trace.x0) + dropped * WEEK_MS).toISOString().slice(0, 10);
    if (trace.z) trace.z = trace.z.map((row) => row.slice(dropped));
    else trace.y = trace.y.slice(dropped);
  }

  // Plotly's own ticks crowd a small logarithmic axis.
  function logTicks(data) {
    const values = data.flatMap((trace) => trace.y).filter((value) => value > 0);
    const range = Math.max(...values) / Math.min(...values);
    if (!(range > 5)) return {};
    const steps = range > 500 ? [1] : [1, 2, 5];
    const decades = Array.from({ length: 12 }, (_, i) => 10 ** (i - 5));
    return { tickvals: decades.flatMap((decade) => steps.map((step) => step * decade)) };
  }

  function draw(chart) {
    const { clientWidth: width, clientHeight: height } = chart;
    const state = `${width} ${period.value}`;
    if (chart.dataset.drawn === state) return;
    chart.dataset.drawn = state;
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    data.filter((trace) => trace.dx).forEach((trace) => keepLast(Number(period.value), trace));
    if (layout.yaxis?.type === "log") Object.assign(layout.yaxis, logTicks(data));
    Plotly.newPlot(chart, data, { ...layout, template, width, height }, { displayModeBar: false });
  }

  const drawNear = () => near.forEach(draw);
  const observer = new IntersectionObserver((entries) => {
    entries.forEach((entry) => near[entry.isIntersecting ? "add" : "delete"](entry.target));
    drawNear();
  }, { rootMargin: "300px" });
  charts.forEach((chart) => observer.observe(chart));
  period.addEventListener("change", drawNear);
  addEventListener("resize", drawNear);
  addEventListener("beforeprint", () => {
    document.documentElement.classList.add("paper");
    charts.forEach(draw);
  });
  addEventListener("afterprint", () => {
    document.documentElement.classList.remove("paper");
    drawNear();
  });
})();
