// What every script shares. A picture type is a class in `sdpviz.pictures`, built with
// (element, send) and offering draw(data, theme), image(format) and destroy().
window.sdpviz = {
  pictures: {},
  // The same as in panel.py.
  PARTS: [
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#B8A800", "#8C8C8C",
    "#004369", "#8A5F00", "#005F45", "#7A4964", "#346C8C", "#803800", "#6E6500", "#545454",
    "#8CC0DC", "#F4D48C", "#8CD3C0", "#E8C3D7", "#B3DDF5", "#ECB78C", "#DFD88C", "#CBCBCB",
  ],
  CUT: "#D55E00",

  colour(part) {
    return this.PARTS[part % this.PARTS.length];
  },

  // Children are nodes or text, never markup: users' names stay text.
  element(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },

  // The inverse of `packed` in panel.py. A matrix becomes a list of typed rows.
  unpack(value) {
    if (value === null || typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map((item) => this.unpack(item));
    if (typeof value.bdata !== "string") {
      return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, this.unpack(v)]));
    }
    const text = atob(value.bdata);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const type = { f4: Float32Array, f8: Float64Array, i4: Int32Array, u1: Uint8Array };
    const nest = (flat, [count, ...inner]) => {
      if (!inner.length) return flat;
      const size = flat.length / count;
      return Array.from({ length: count }, (_, i) => nest(flat.subarray(i * size, (i + 1) * size), inner));
    };
    return nest(new type[value.dtype](bytes.buffer), value.shape);
  },

  theme(element) {
    const style = getComputedStyle(element);
    const [red, green, blue] = style.color.match(/[\d.]+/g).map(Number);
    const dark = red + green + blue > 384;
    return {
      dark,
      text: style.color,
      faint: `rgba(${red},${green},${blue},0.13)`,
      paper: dark ? "#0e1117" : "#ffffff",
      font: style.fontFamily,
      size: Math.round(parseFloat(style.fontSize) * 0.8),
    };
  },
};
