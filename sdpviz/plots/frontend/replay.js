// Plays recorded views, for an exported page.
sdpviz.replay = (parent, views) => {
  const last = views.length - 1;
  let [index, pace, timer] = [0, 4, null];
  const go = (target, playing = false) => {
    index = Math.max(0, Math.min(last, target));
    clearTimeout(timer);
    timer = playing && index < last ? setTimeout(() => go(index + 1, true), 1000 / (pace || 60)) : null;
    stage.show(views[index]);
    stage.transport.update({ step: views[index].step, latest: views[last].step, playing: timer !== null, pace });
  };
  const actions = {
    play: () => go(index === last ? 0 : index, true),
    pause: () => go(index),
    step: () => go(index + 1),
    back: () => go(index - 1),
    reset: () => go(0),
    seek: (step) => go(views.findLastIndex((view) => view.step <= step)),
    pace: (value) => (pace = value),
  };
  const stage = new sdpviz.Stage(parent, ({ action, value }) => actions[action]?.(value));
  views.forEach((view) => stage.remember(view));
  go(0);
};
