// Unit vectors on a circle, or in a sphere that dragging turns. `angle` adds a hyperplane.
sdpviz.pictures.vectors = class extends sdpviz.Surface {
  resetView() {
    super.resetView();
    [this.yaw, this.pitch] = [0.5, 0.35];
  }

  get solid() {
    return this.data.points[0].length === 3;
  }

  project([x, y, z]) {
    if (z === undefined) return this.toScreen(x, y);
    const depth = z * Math.cos(this.yaw) - x * Math.sin(this.yaw);
    const across = x * Math.cos(this.yaw) + z * Math.sin(this.yaw);
    return this.toScreen(across, y * Math.cos(this.pitch) - depth * Math.sin(this.pitch));
  }

  paint(pen) {
    const { points, parts, angle } = this.data;
    const centre = this.toScreen(0, 0);
    pen.dots(centre, this.theme.text, this.scale, { outline: 1.2, alpha: 0.45 });
    if (this.solid) {
      const circles = [(c, s) => [c, 0, s], (c, s) => [c, s, 0], (c, s) => [0, c, s]];
      const at = (circle, i) => this.project(circle(Math.cos((i * Math.PI) / 24), Math.sin((i * Math.PI) / 24)));
      const arcs = circles.flatMap((circle) => Array.from({ length: 48 }, (_, i) => [...at(circle, i), ...at(circle, i + 1)]));
      pen.lines(arcs.flat(), this.theme.text, { alpha: 0.16 });
    }
    const spots = (this.spots = points.map((point) => this.project(point)));
    if (spots.length <= 60) {
      spots.forEach((spot, i) => pen.lines([...centre, ...spot], sdpviz.colour(parts[i]), { width: 1.5, alpha: 0.55 }));
    }
    if (angle !== undefined) {
      const [x, y] = [-1.08 * Math.sin((angle * Math.PI) / 180), 1.08 * Math.cos((angle * Math.PI) / 180)];
      pen.lines([...this.toScreen(x, y), ...this.toScreen(-x, -y)], this.theme.text, { width: 2.5 });
    }
    this.paintNodes(pen, spots, Math.min(9, Math.max(2, 40 / Math.sqrt(spots.length))));
  }

  describe(pointer) {
    return this.describeNode(this.spots, pointer);
  }

  drag(dx, dy) {
    if (this.data.angle !== undefined) {
      const [x, y] = this.fromScreen(...this.pointer);
      const value = (Math.round((Math.atan2(y, x) * 180) / Math.PI) + 270) % 180;
      this.send({ action: "adjust", name: "angle", value });
    } else if (this.solid) {
      this.yaw += dx / 100;
      this.pitch += dy / 100;
    } else {
      super.drag(dx, dy);
    }
  }
};
