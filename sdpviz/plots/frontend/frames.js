// Each pose as a set of axes at its position: in the plane, or in a space that dragging turns.
sdpviz.pictures.frames = class extends sdpviz.Surface {
  resetView() {
    super.resetView();
    [this.yaw, this.pitch] = [0.5, 0.35];
  }

  // The third axis points up.
  project([x, y, z]) {
    if (z === undefined) return this.toScreen(x, y);
    const depth = x * Math.sin(this.yaw) + y * Math.cos(this.yaw);
    const across = x * Math.cos(this.yaw) - y * Math.sin(this.yaw);
    return this.toScreen(across, z * Math.cos(this.pitch) + depth * Math.sin(this.pitch));
  }

  paint(pen) {
    const { positions, axes, tails, heads, strained, reach } = this.data;
    const spots = (this.spots = positions.map((point) => this.project(point)));
    const edges = [[], []];
    tails.forEach((tail, e) => edges[strained[e]].push(...spots[tail], ...spots[heads[e]]));
    const alpha = Math.min(0.4, 3 / Math.sqrt(tails.length + 1));
    pen.lines(edges[0], this.theme.text, { alpha: 0.5 * alpha });
    pen.lines(edges[1], sdpviz.CUT, { alpha });
    const length = reach / Math.sqrt(this.view.zoom);
    const width = spots.length <= 200 ? 3 : 1.2;
    positions[0].forEach((_, k) => {
      const tips = positions.map((point, i) => this.project(point.map((at, j) => at + length * axes[i][k][j])));
      pen.lines(tips.flatMap((tip, i) => [...spots[i], ...tip]), sdpviz.colour(k), { width });
    });
    if (spots.length <= 200) pen.dots(spots.flat(), this.theme.text, 2);
  }

  describe(pointer) {
    return this.describeNode(this.spots, pointer);
  }

  drag(dx, dy) {
    if (this.data.positions[0].length === 2) return super.drag(dx, dy);
    this.yaw += dx / 100;
    this.pitch += dy / 100;
  }
};
