// A table that sorts by the column clicked, and stays sorted as its rows change.
// Each row has a `colour`, its cells' `texts`, and the `keys` that they sort by.
sdpviz.pictures.table = class {
  constructor(parent) {
    const { element } = sdpviz;
    [this.head, this.body] = [element("tr"), element("tbody")];
    const style = "width: 100%; margin: 0; border-collapse: collapse; font-variant-numeric: tabular-nums";
    const table = element("table", { style }, element("thead", {}, this.head), this.body);
    this.root = element("div", { style: "position: absolute; inset: 0; overflow: auto" }, table);
    parent.append(this.root);
    [this.column, this.direction] = [-1, 1];
  }

  cell(tag, column, ...children) {
    const side = this.data.numeric[column] ? "right" : "left";
    const style = `padding: 0 0.7em; text-align: ${side}; white-space: nowrap; border-bottom: 1px solid var(--line)`;
    return sdpviz.element(tag, { style }, ...children);
  }

  sortBy(column) {
    [this.column, this.direction] = [column, column === this.column ? -this.direction : 1];
    this.draw(this.data);
  }

  // Cells without a value come last in either direction.
  compare(a, b) {
    const [x, y] = [a.keys[this.column] ?? null, b.keys[this.column] ?? null];
    if (x === null || y === null) return (x === null) - (y === null);
    return this.direction * ((x > y) - (x < y));
  }

  draw(data) {
    const { element } = sdpviz;
    this.data = data;
    this.root.style.lineHeight = data.rows.length > 6 ? 1.2 : "";
    // The headings are built once, so that no click is lost to a redraw.
    if (!this.head.children.length) {
      const style = "padding: 0; border: none; font-weight: 600";
      const button = (column) => element("button", { style, title: "Sort", onclick: () => this.sortBy(column) });
      this.head.append(...data.columns.map((_, column) => this.cell("th", column, button(column))));
    }
    [...this.head.children].forEach((heading, column) => {
      const [sorted, up] = [column === this.column, this.direction > 0];
      const text = data.columns[column] + (sorted ? (up ? " ▲" : " ▼") : "");
      heading.ariaSort = sorted ? (up ? "ascending" : "descending") : null;
      if (heading.firstChild.textContent !== text) heading.firstChild.textContent = text;
    });
    const rows = [...data.rows].sort((a, b) => this.compare(a, b)).map(({ colour, texts }) => {
      const cells = texts.map((text, column) => this.cell("td", column, text));
      const style = `display: inline-block; width: 1.2em; height: 0.35em; margin: 0 0.5em 0.2em 0; background: ${colour}`;
      cells[0].prepend(element("span", { style }));
      return element("tr", {}, ...cells);
    });
    this.body.replaceChildren(...rows);
  }

  destroy() {
    this.root.remove();
  }
};
