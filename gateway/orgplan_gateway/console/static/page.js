// Small helpers for the page. Text only ever enters it as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function number(value) {
  if (value === undefined) return "–";
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return (value + 0).toLocaleString("en", digits).replace("-", "−");
}

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function notice(tone, title, items = []) {
  const list = element("ul", {}, ...items.map((item) => element("li", {}, item)));
  return element("div", { className: `notice ${tone}` }, element("b", {}, title), list);
}

/** Runs an action, and shows its failure at the top of the page. Leaving a view is no failure. */
export async function attempt(action) {
  byId("trouble").replaceChildren();
  try {
    await action();
  } catch (error) {
    if (error.name === "AbortError") return;
    byId("trouble").replaceChildren(notice("fault", error.message));
    byId("trouble").scrollIntoView({ block: "nearest" });
  }
}

export async function save(response) {
  const name = response.headers.get("content-disposition").split("UTF-8''")[1];
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
