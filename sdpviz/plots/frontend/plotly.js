// A Plotly figure, updated in place so that zoom, hover and hidden traces outlast each frame.
sdpviz.pictures.plotly = class {
  constructor(parent) {
    this.plot = sdpviz.element("div", { className: "sv-plot" });
    parent.append(this.plot);
    this.observer = new ResizeObserver(() => this.figure && this.draw(this.figure, this.theme));
    this.observer.observe(parent);
    this.plot.addEventListener("pointermove", (event) => (this.pointer = event));
    this.plot.addEventListener("pointerleave", () => (this.pointer = null));
    // A redraw in the middle of a drag would throw the zoom box away.
    this.plot.addEventListener("pointerdown", () => {
      this.dragging = true;
      const resume = () => ((this.dragging = false), this.draw(this.figure, this.theme));
      addEventListener("pointerup", () => setTimeout(resume, 50), { once: true });
    });
  }

  layout(paper) {
    const { theme, figure, plot } = this;
    const type = Math.min(theme.size, Math.max(11, Math.floor(plot.clientHeight / 13)));
    const lines = { gridcolor: theme.faint, zerolinecolor: theme.faint, linecolor: theme.faint };
    const axis = { ...lines, automargin: true, title: { standoff: 4 } };
    const base = {
      font: { color: theme.text, family: theme.font, size: type },
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      colorway: sdpviz.PARTS,
      margin: { l: 4.4 * type, r: 12, t: 8, b: 3 * type },
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemwidth: 30 },
      xaxis: axis,
      yaxis: axis,
    };
    const size = { width: plot.clientWidth, height: plot.clientHeight };
    return { ...structuredClone(figure.layout), ...size, template: { layout: base }, uirevision: "kept" };
  }

  draw(figure, theme) {
    Object.assign(this, { figure, theme });
    if (this.dragging || !this.plot.clientWidth) return;
    const traces = figure.data.map((trace) => ({ ...trace }));
    Plotly.react(this.plot, traces, this.layout("rgba(0,0,0,0)"), { displayModeBar: false, showTips: false });
    const { target, clientX, clientY } = this.pointer ?? {};
    target?.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY, bubbles: true }));
  }

  image(format) {
    const { paper } = this.theme;
    const layout = { ...this.plot.layout, paper_bgcolor: paper, plot_bgcolor: paper };
    return Plotly.toImage({ data: this.plot.data, layout }, { format, width: 720, height: 450, scale: format === "png" ? 2 : 1 });
  }

  destroy() {
    this.observer.disconnect();
    Plotly.purge(this.plot);
  }
};
