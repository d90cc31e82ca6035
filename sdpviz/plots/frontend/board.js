// A stage without its transport, since a sweep has no steps. Charts update in place as rows arrive.
sdpviz.Board = class {
  constructor(parent) {
    this.stage = new sdpviz.Stage(parent, () => {});
    this.stage.transport.destroy();
    this.stage.root.replaceChildren(this.stage.rows);
  }

  receive({ view, size }) {
    this.stage.root.dataset.size = size;
    this.stage.show(view);
  }
};
