// A canvas with zoom, hover and export. A subclass writes paint(pen, width, height) once, and the
// same code fills the screen, a PNG or an SVG.
(() => {
  const { element } = sdpviz;

  // Coordinates come as flat lists: x, y for dots and x0, y0, x1, y1 for lines.
  class CanvasPen {
    constructor(context) {
      this.context = context;
    }

    lines(points, colour, { width = 1, alpha = 1, dashed = false } = {}) {
      const c = Object.assign(this.context, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
      c.setLineDash(dashed ? [4, 3] : []);
      // Many short paths are far quicker to rasterise than one long one.
      for (let i = 0; i < points.length; i += 4) {
        c.beginPath();
        c.moveTo(points[i], points[i + 1]);
        c.lineTo(points[i + 2], points[i + 3]);
        c.stroke();
      }
    }

    dots(points, colour, radius, { alpha = 1, outline = 0 } = {}) {
      const style = { fillStyle: colour, strokeStyle: colour, lineWidth: outline || 1, globalAlpha: alpha };
      const c = Object.assign(this.context, style);
      c.setLineDash([]);
      for (let i = 0; i < points.length; i += 2) {
        c.beginPath();
        c.arc(points[i], points[i + 1], radius, 0, 2 * Math.PI);
        outline ? c.stroke() : c.fill();
      }
    }

    text(words, x, y, colour, size) {
      const style = { fillStyle: colour, globalAlpha: 1, font: `${size}px sans-serif` };
      Object.assign(this.context, style, { textAlign: "center", textBaseline: "middle" }).fillText(words, x, y);
    }

    image(source, x, y, width, height) {
      Object.assign(this.context, { globalAlpha: 1, imageSmoothingEnabled: width < 2 * source.width });
      this.context.drawImage(source, x, y, width, height);
    }
  }

  class SvgPen {
    constructor(width, height, paper) {
      this.root = this.add("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
      this.add("rect", { width, height, fill: paper });
    }

    add(tag, attributes, parent = this.root) {
      const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
      for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
      parent?.append(node);
      return node;
    }

    lines(points, stroke, { width = 1, alpha = 1, dashed = false } = {}) {
      const d = Array.from(points, (value, i) => ["M", " ", "L", " "][i % 4] + value.toFixed(1)).join("");
      const dashes = dashed ? "4 3" : "none";
      this.add("path", { d, stroke, fill: "none", opacity: alpha, "stroke-width": width, "stroke-dasharray": dashes });
    }

    dots(points, colour, r, { alpha = 1, outline = 0 } = {}) {
      const paint = outline ? { fill: "none", stroke: colour, "stroke-width": outline } : { fill: colour };
      const group = this.add("g", { ...paint, opacity: alpha });
      for (let i = 0; i < points.length; i += 2) {
        this.add("circle", { cx: points[i].toFixed(1), cy: points[i + 1].toFixed(1), r }, group);
      }
    }

    text(words, x, y, fill, size) {
      const centred = { "text-anchor": "middle", "dominant-baseline": "central" };
      this.add("text", { x, y, fill, "font-size": size, "font-family": "sans-serif", ...centred }).textContent = words;
    }

    image(source, x, y, width, height) {
      this.add("image", { href: source.src, x, y, width, height });
    }
  }

  sdpviz.Surface = class {
    constructor(parent, send) {
      this.send = send;
      this.canvas = element("canvas");
      this.tip = element("div", { className: "sv-tip", hidden: true });
      parent.append(this.canvas, this.tip);
      this.resetView();
      this.observer = new ResizeObserver(() => this.repaint());
      this.observer.observe(parent);
      const on = (name, handle) => this.canvas.addEventListener(name, handle, { passive: false });
      on("wheel", (event) => this.zoomAt(event));
      on("dblclick", () => (this.resetView(), this.repaint()));
      on("pointerdown", (event) => {
        this.canvas.setPointerCapture(event.pointerId);
        this.pressed = this.pointer = [event.offsetX, event.offsetY];
        this.press(event);
      });
      on("pointermove", (event) => {
        const [x, y] = this.pointer ?? [event.offsetX, event.offsetY];
        this.pointer = [event.offsetX, event.offsetY];
        if (this.pressed) {
          this.drag(event.offsetX - x, event.offsetY - y);
          this.repaint();
        }
        this.showTip();
      });
      on("pointerup", (event) => {
        if (this.pressed) this.release(event);
        this.pressed = null;
        this.repaint();
      });
      on("pointerleave", () => ((this.pointer = null), this.showTip()));
    }

    // Hooks for subclasses. `pressed` and `pointer` hold the mouse's first and current position.
    press() {}
    release() {}
    describe() {}
    drag(dx, dy) {
      this.view.x += dx;
      this.view.y += dy;
    }

    resetView() {
      this.view = { zoom: 1, x: 0, y: 0 };
    }

    // From the square between -1 and 1, y upwards, to pixels, and back.
    get scale() {
      return this.view.zoom * Math.max(1, Math.min(this.width, this.height) / 2 - 14);
    }

    toScreen(x, y) {
      return [this.width / 2 + this.view.x + x * this.scale, this.height / 2 + this.view.y - y * this.scale];
    }

    fromScreen(x, y) {
      const [left, top] = this.toScreen(0, 0);
      return [(x - left) / this.scale, (top - y) / this.scale];
    }

    // The index of the spot, an [x, y] in pixels, under the pointer, or -1.
    nearest(spots, [x, y], reach = 12) {
      let best = -1;
      spots.forEach((spot, i) => {
        const distance = Math.hypot(spot[0] - x, spot[1] - y);
        if (distance < reach) [best, reach] = [i, distance];
      });
      return best;
    }

    zoomAt(event) {
      event.preventDefault();
      const { view } = this;
      const ratio = Math.min(200, Math.max(0.5, view.zoom * Math.exp(-event.deltaY / 500))) / view.zoom;
      const [x, y] = [event.offsetX - this.width / 2, event.offsetY - this.height / 2];
      Object.assign(view, { zoom: view.zoom * ratio, x: x + (view.x - x) * ratio, y: y + (view.y - y) * ratio });
      this.repaint();
    }

    showTip() {
      const words = this.pointer && this.data && this.describe(this.pointer);
      this.tip.hidden = !words;
      if (!words) return;
      this.tip.textContent = words;
      const left = Math.max(0, Math.min(this.pointer[0] + 12, this.width - this.tip.offsetWidth));
      Object.assign(this.tip.style, { left: `${left}px`, top: `${this.pointer[1] + 14}px` });
    }

    draw(data, theme) {
      Object.assign(this, { data, theme });
      this.repaint();
    }

    repaint() {
      this.width = this.canvas.clientWidth;
      this.height = this.canvas.clientHeight;
      if (!this.data || !this.width) return;
      this.paintOn(this.canvas, devicePixelRatio);
      this.canvas.dataset.zoom = this.view.zoom.toFixed(2);
      this.showTip();
    }

    paintOn(canvas, ratio, paper) {
      Object.assign(canvas, { width: this.width * ratio, height: this.height * ratio });
      const context = canvas.getContext("2d");
      context.scale(ratio, ratio);
      if (paper) Object.assign(context, { fillStyle: paper }).fillRect(0, 0, this.width, this.height);
      this.paint(new CanvasPen(context), this.width, this.height);
      return canvas;
    }

    // Spots, coloured by part, with rings around the active ones and names where they are few.
    paintNodes(pen, spots, radius) {
      const { parts, active = [], names } = this.data;
      const groups = sdpviz.PARTS.map(() => []);
      spots.forEach((spot, i) => groups[parts[i] % groups.length].push(...spot));
      groups.forEach((points, part) => pen.dots(points, sdpviz.colour(part), radius));
      pen.dots(Array.from(active).flatMap((i) => spots[i]), this.theme.text, radius + 4, { outline: 2.5 });
      if (radius < 8) return;
      spots.forEach(([x, y], i) => names[i].length < 3 && pen.text(names[i], x, y, "#fff", radius * 1.2));
    }

    describeNode(spots, pointer) {
      const i = this.nearest(spots ?? [], pointer);
      return i >= 0 && this.data.names[i];
    }

    async image(format) {
      if (format === "png") return this.paintOn(element("canvas"), 3, this.theme.paper).toDataURL();
      const pen = new SvgPen(this.width, this.height, this.theme.paper);
      this.paint(pen, this.width, this.height);
      return `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(pen.root))}`;
    }

    destroy() {
      this.observer.disconnect();
    }
  };
})();
