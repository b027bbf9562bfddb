// A report in a frame, and its downloads.

import { attempt, byId, element, save } from "./page.js";

/** `fetchAs(format)` gives the response for one of the gateway's formats. */
export async function showReport(fetchAs, { hasProjectFile = false, signal }) {
  const report = await (await fetchAs("html")).blob();
  signal.throwIfAborted();
  // Without allow-scripts nothing in the frame can run; the same origin lets this page measure and print it.
  const frame = element("iframe", { title: "Report", sandbox: "allow-same-origin allow-modals" });
  frame.onload = () => {
    URL.revokeObjectURL(frame.src);
    const root = frame.contentDocument.documentElement;
    const sizes = new ResizeObserver(() => (frame.height = Math.ceil(root.getBoundingClientRect().height) + 1));
    sizes.observe(root);
    signal.addEventListener("abort", () => sizes.disconnect());
  };
  frame.src = URL.createObjectURL(report);
  for (const button of byId("result").querySelectorAll("[data-format]")) {
    button.hidden = button.dataset.format === "xml" && !hasProjectFile;
    button.onclick = () => attempt(async () => save(await fetchAs(button.dataset.format)));
  }
  byId("print").onclick = () => frame.contentWindow.print();
  byId("result").hidden = false;
  byId("report").replaceChildren(frame);
}
