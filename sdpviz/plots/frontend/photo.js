// A photo with the user's marks: a box, and strokes on the object or the background. Marks are in
// the pixels of the original, whose width and height are `size`.
sdpviz.pictures.photo = class extends sdpviz.pictures.image {
  static TOOLS = {
    box: ["Box", "Drag a box round the object."],
    object_strokes: ["Object", "Draw on the object."],
    background_strokes: ["Background", "Draw on what is not the object."],
  };
  static TOOLBAR = 34;

  constructor(parent, send) {
    super(parent, send);
    const { element } = sdpviz;
    const button = (label, title, onclick) => element("button", { title, onclick, style: "padding: 0.15em 0.5em" }, label);
    const tools = Object.entries(this.constructor.TOOLS);
    this.buttons = new Map(tools.map(([tool, words]) => [tool, button(...words, () => this.choose(tool))]));
    const undo = button("Undo", "Take back the last mark.", () => this.earlier.length && this.change(this.earlier.pop()));
    const clear = button("Clear", "Remove all marks.", () => this.edit({}));
    this.toolbar = element("div", {}, ...this.buttons.values(), undo, clear);
    this.toolbar.style.cssText = "position: absolute; inset: auto 0 3px; display: none; gap: 3px; justify-content: center";
    parent.append(this.toolbar);
    this.earlier = [];
    this.choose("box");
  }

  choose(tool) {
    this.tool = tool;
    this.buttons.forEach((button, name) => (button.ariaPressed = name === tool));
  }

  draw(data, theme) {
    if (data.image !== this.wanted?.image) this.earlier = [];
    // Fixed data is the same object until the scene changes, so marks on their way are kept.
    if (data.marks !== this.wanted?.marks) this.marks = data.marks;
    this.toolbar.style.display = data.editable ? "flex" : "none";
    this.canvas.style.cursor = data.editable ? "crosshair" : "";
    return super.draw(data, theme);
  }

  toPhoto([x, y]) {
    const [left, top, width, height] = this.box;
    const shares = [(x - left) / width, (y - top) / height];
    return shares.map((share, axis) => Math.round(Math.min(1, Math.max(0, share)) * this.data.size[axis]));
  }

  fromPhoto([x, y]) {
    const [left, top, width, height] = this.box;
    return [left + (x * width) / this.data.size[0], top + (y * height) / this.data.size[1]];
  }

  press(event) {
    const drawing = this.data?.editable && event.button === 0 && !event.shiftKey;
    this.path = drawing ? [this.toPhoto(this.pointer)] : null;
  }

  drag(dx, dy) {
    if (!this.path) return super.drag(dx, dy);
    const [x, y] = this.fromPhoto(this.path.at(-1));
    const far = Math.hypot(x - this.pointer[0], y - this.pointer[1]) > 5;
    if (far || this.tool === "box") this.path.push(this.toPhoto(this.pointer));
  }

  release() {
    const marks = this.withPath();
    this.path = null;
    if (marks !== this.marks) this.edit(marks);
  }

  // The marks, with the one that is being drawn. A click is no box.
  withPath() {
    const { marks, path, tool } = this;
    if (!path) return marks;
    if (tool !== "box") return { ...marks, [tool]: [...(marks[tool] ?? []), path] };
    const [from, to] = [path[0], path.at(-1)].map((point) => this.fromPhoto(point));
    const wide = Math.min(Math.abs(from[0] - to[0]), Math.abs(from[1] - to[1])) > 4;
    return wide ? { ...marks, box: [...path[0], ...path.at(-1)] } : marks;
  }

  edit(marks) {
    this.earlier.push(this.marks);
    this.change(marks);
  }

  change(marks) {
    this.marks = marks;
    this.send({ action: "input", name: "marks", value: marks });
    this.repaint();
  }

  paint(pen, width, height) {
    super.paint(pen, width, height - (this.data.editable ? this.constructor.TOOLBAR : 0));
    const trace = (points, colour, thickness) => {
      const spots = points.map((point) => this.fromPhoto(point));
      const segments = spots.slice(1).flatMap((spot, i) => [...spots[i], ...spot]);
      for (const [ink, size] of [["#fff", thickness + 2], [colour, thickness]]) {
        pen.lines(segments, ink, { width: size });
        pen.dots(spots.flat(), ink, size / 2);
      }
    };
    const { box, object_strokes = [], background_strokes = [] } = this.withPath();
    if (box) {
      const [x0, y0, x1, y1] = box;
      trace([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]], sdpviz.colour(0), 2);
    }
    const thickness = this.data.strokeWidth * Math.max(this.box[2], this.box[3]);
    object_strokes.forEach((stroke) => trace(stroke, sdpviz.colour(1), thickness));
    background_strokes.forEach((stroke) => trace(stroke, sdpviz.colour(0), thickness));
    this.canvas.dataset.box = this.box.map(Math.round);
  }
};
