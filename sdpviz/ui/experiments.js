// A stage without its transport, since a sweep has no steps. Charts update in place as rows arrive.
const load = (address) =>
  new Promise((onload, onerror) => {
    const css = address.includes(".css");
    const source = css ? { rel: "stylesheet", href: address } : { src: address, async: false };
    document.head.append(Object.assign(document.createElement(css ? "link" : "script"), source, { onload, onerror }));
  });

export default async function ({ data, parentElement }) {
  parentElement.latest = data.view;
  await (window.sdpvizLoaded ??= Promise.all(data.files.map(load)));
  if (!parentElement.stage?.root.isConnected) {
    window.sdpvizSweep?.destroy();
    const stage = new sdpviz.Stage(parentElement, () => {});
    parentElement.stage = window.sdpvizSweep = stage;
    stage.transport.destroy();
    stage.root.replaceChildren(stage.rows);
  }
  const { stage, latest } = parentElement;
  stage.root.style.setProperty("--above", data.above);
  Object.assign(stage.root.dataset, { size: data.size, current: true });
  stage.show(latest);
}
