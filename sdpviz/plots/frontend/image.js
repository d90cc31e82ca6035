// A bitmap, given as the data URL `image`. `box` is where it lies on the canvas, in pixels.
sdpviz.pictures.image = class extends sdpviz.Surface {
  async draw(data, theme) {
    this.wanted = data;
    if (this.bitmap?.src !== data.image) {
      const bitmap = Object.assign(new Image(), { src: data.image });
      await bitmap.decode();
      if (this.wanted !== data) return;
      this.bitmap = bitmap;
    }
    super.draw(data, theme);
  }

  paint(pen, width, height) {
    const { bitmap, view } = this;
    const scale = view.zoom * Math.min(width / bitmap.width, height / bitmap.height);
    const [w, h] = [scale * bitmap.width, scale * bitmap.height];
    this.box = [(width - w) / 2 + view.x, (height - h) / 2 + view.y, w, h];
    pen.image(bitmap, ...this.box);
  }
};
