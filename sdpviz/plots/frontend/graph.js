// Nodes and edges. An editable graph sends each change to Python as the input "drawing".
sdpviz.pictures.graph = class extends sdpviz.Surface {
  constructor(parent, send) {
    super(parent, send);
    this.canvas.addEventListener("contextmenu", (event) => this.data?.editable && event.preventDefault());
  }

  paint(pen) {
    const { positions, tails, heads, negative, parts } = this.data;
    const spots = (this.spots = positions.map(([x, y]) => this.toScreen(x, y)));
    const groups = [[], [], [], []];
    tails.forEach((tail, e) => {
      groups[2 * (parts[tail] !== parts[heads[e]]) + negative[e]].push(...this.strokes(tail, heads[e]));
    });
    const alpha = Math.min(0.9, 14 * Math.sqrt(this.view.zoom / (tails.length + 1)));
    const width = tails.length < 100 ? 2 : 1;
    groups.forEach((points, group) => {
      const cut = group >= 2;
      const style = { width, alpha: cut ? alpha : 0.55 * alpha, dashed: group % 2 === 1 };
      pen.lines(points, cut ? sdpviz.CUT : this.theme.text, style);
    });
    if (this.pressed && this.from >= 0) pen.lines([...spots[this.from], ...this.pointer], this.theme.text, { width: 2 });
    this.paintNodes(pen, spots, Math.min(11, Math.max(1.5, (0.36 * this.scale) / Math.sqrt(spots.length))));
  }

  // An edge that wraps round a grid would hide a whole row, so it leaves by the two sides instead.
  strokes(tail, head) {
    const { positions, editable } = this.data;
    const [a, b] = [this.spots[tail], this.spots[head]];
    const [dx, dy] = [0, 1].map((k) => Math.abs(positions[head][k] - positions[tail][k]));
    if (editable || positions.length < 9 || Math.min(dx, dy) > 0 || Math.max(dx, dy) < 1.999) return [...a, ...b];
    const beyond = (from, to) => [...from, ...from.map((value, k) => value + 0.03 * (value - to[k]))];
    return [...beyond(a, b), ...beyond(b, a)];
  }

  describe(pointer) {
    return this.describeNode(this.spots, pointer);
  }

  press() {
    this.from = this.data.editable ? this.nearest(this.spots, this.pressed, 16) : -1;
  }

  drag(dx, dy) {
    if (!this.data.editable) super.drag(dx, dy);
  }

  release(event) {
    if (!this.data.editable) return;
    const { from, data } = this;
    const to = this.nearest(this.spots, this.pointer, 16);
    const here = this.fromScreen(...this.pointer);
    let nodes = data.positions.map((point) => Array.from(point));
    let edges = Array.from(data.tails, (tail, e) => [tail, data.heads[e]]);
    if (event.button === 2 || event.shiftKey) {
      if (to < 0 || nodes.length < 2) return;
      nodes.splice(to, 1);
      edges = edges.filter((edge) => !edge.includes(to)).map((edge) => edge.map((i) => i - (i > to)));
    } else if (from < 0 && to < 0) {
      nodes.push(here);
    } else if (from >= 0 && to < 0) {
      nodes[from] = here;
    } else if (from >= 0 && to !== from) {
      const others = edges.filter((edge) => !(edge.includes(from) && edge.includes(to)));
      edges = others.length < edges.length ? others : [...edges, [from, to]];
    } else {
      return;
    }
    // Shown at once, so that a quick second edit builds on this one.
    this.data = {
      ...data,
      positions: nodes,
      names: nodes.map((_, i) => String(i + 1)),
      parts: nodes.map((_, i) => data.parts[i] ?? 0),
      tails: edges.map((edge) => edge[0]),
      heads: edges.map((edge) => edge[1]),
      negative: edges.map(() => 0),
      active: [],
    };
    this.send({ action: "input", name: "drawing", value: { nodes, edges } });
  }
};
