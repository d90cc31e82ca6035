// Play, Pause, Step, Reset, the pace and the timeline. Space and the arrow keys drive them.
sdpviz.Transport = class {
  // Steps a second; 0 is as fast as the solver goes.
  static PACES = [1, 2, 4, 10, 30, 0];

  constructor(parent, send) {
    const { element } = sdpviz;
    const button = (label, title) => element("button", { title, onclick: () => send({ action: label.toLowerCase() }) }, label);
    this.play = button("Play", "Run the solver (space)");
    this.pause = button("Pause", "Stop after this step (space)");
    this.step = button("Step", "Take one step (right arrow; the left one goes back)");
    this.reset = button("Reset", "Start again from step 0");
    this.play.className = "sv-primary";
    const paces = sdpviz.Transport.PACES.map((value) => element("option", { value }, value ? `${value} a second` : "Full speed"));
    this.pace = element("select", { ariaLabel: "Pace", title: "How many steps to take each second" }, ...paces);
    this.pace.onchange = () => send({ action: "pace", value: Number(this.pace.value) });
    this.timeline = element("input", { type: "range", min: 0, ariaLabel: "Timeline", title: "Drag to go back to an earlier step" });
    this.timeline.oninput = () => send({ action: "seek", value: Number(this.timeline.value) });
    this.counter = element("span", { className: "sv-counter" });
    const parts = [this.play, this.pause, this.step, this.reset, this.pace, this.timeline, this.counter];
    this.root = element("div", { className: "sv-transport" }, ...parts);
    parent.append(this.root);

    this.onKey = (event) => {
      const action = { " ": this.playing ? "pause" : "play", ArrowRight: "step", ArrowLeft: "back" }[event.key];
      const typing = event.target.closest?.("input, textarea, select, button, summary, a, [role], [contenteditable]");
      const ours = this.root.contains(event.target) && event.target !== this.pace;
      if (!action || event.altKey || event.ctrlKey || event.metaKey || (typing && !ours)) return;
      event.preventDefault();
      send({ action });
    };
    document.addEventListener("keydown", this.onKey);
  }

  // `settled` is false while commands are on their way, when the state would undo the user's hand.
  update({ step, latest, playing, pace }, settled = true) {
    this.playing = playing;
    this.root.dataset.playing = playing;
    this.counter.textContent = `Step ${step}`;
    if (!settled) return;
    Object.assign(this.timeline, { max: latest, value: step });
    if (this.pace.value !== String(pace)) this.pace.value = pace;
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey);
  }
};
