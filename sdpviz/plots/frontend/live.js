// Connects a stage to Python. The browser asks for each frame once it has drawn the last one, so a
// slow machine gets fewer frames, never a backlog, and a paused page costs the server nothing.
sdpviz.Live = class {
  static FRAME_MS = 80;
  static RETRY_MS = 1500;
  static LEAVING_MS = 3000;

  constructor(parent) {
    this.stage = new sdpviz.Stage(parent, (command) => this.command(command));
    this.commands = [];
    this.serial = Date.now() * 100;
    this.askedAt = this.leftAt = -Infinity;
    this.path = location.pathname;
    // A request for a frame that crosses a change of page leaves the new page blank.
    this.onClick = (event) => {
      const link = event.target.closest?.("a[href]");
      if (link?.origin === location.origin && link.protocol !== "blob:") this.leftAt = performance.now();
    };
    document.addEventListener("click", this.onClick, true);
  }

  // Commands are repeated until Python acknowledges them, since Streamlit merges quick signals.
  command(command) {
    const last = this.commands.at(-1);
    if ("value" in command && last?.action === command.action && last.name === command.name) this.commands.pop();
    this.commands.push({ ...command, id: ++this.serial });
    if (!this.waiting || !("value" in command)) this.ask();
  }

  ask() {
    if (!this.stage.root.isConnected) {
      document.removeEventListener("click", this.onClick, true);
      return this.stage.destroy();
    }
    const leaving = performance.now() - this.leftAt < sdpviz.Live.LEAVING_MS || location.pathname !== this.path;
    if (leaving) return this.askIn(200);
    const { scene, frame, commands } = this;
    [this.waiting, this.askedAt] = [true, performance.now()];
    this.signal({ serial: ++this.serial, scene, frame, known: [...this.stage.fixed.keys()], commands });
    this.askIn(sdpviz.Live.RETRY_MS);
  }

  askIn(milliseconds) {
    clearTimeout(this.timer);
    if (milliseconds !== null) this.timer = setTimeout(() => this.ask(), milliseconds);
  }

  receive(data, signal) {
    const { stage } = this;
    this.signal = signal;
    if (data.reply === this.reply) return;
    if (data.scene !== this.scene) [this.path, this.leftAt] = [location.pathname, -Infinity];
    [this.reply, this.waiting] = [data.reply, false];
    this.commands = this.commands.filter((command) => command.id > data.acknowledged);
    if (data.scene !== this.scene) {
      stage.fixed.clear();
      [this.scene, this.frame] = [data.scene, null];
    }
    const hurried = data.playing && data.busy && (data.pace === 0 || data.pace > 10) && Boolean(this.frame);
    const editing = this.commands.some((command) => command.action === "input");
    if (data.view && !editing && data.omitted.every((id) => stage.fixed.has(id))) {
      this.frame = data.frame;
      stage.show(data.view, hurried);
    } else if (stage.behind && !hurried) {
      stage.paint();
    }
    stage.transport.update(data, !this.commands.length);
    stage.notice.textContent = data.notice;
    stage.notice.classList.toggle("sv-error", data.failed);
    stage.root.dataset.busy = data.busy;
    stage.root.dataset.current = Boolean(this.frame);
    stage.root.dataset.size = data.size;
    const more = data.busy || this.commands.length || (data.frame && data.frame !== this.frame);
    this.askIn(more ? Math.max(5, this.askedAt + sdpviz.Live.FRAME_MS - performance.now()) : null);
  }
};
