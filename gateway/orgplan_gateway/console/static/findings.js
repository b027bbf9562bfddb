// Faults and warnings about the input, each at its place in the user's files.

import { counted, element, notice } from "./page.js";

export function faultNotice(error, places = {}) {
  if (!error.violations?.length) return notice("fault", error.message);
  const items = error.violations.map(({ field, description }) => {
    const place = placeOf(field, places);
    const where = element("span", { className: "place" }, place ?? field);
    const path = place ? [" ", element("code", {}, field)] : [];
    return element("span", {}, where, " ", description, ...path);
  });
  return notice("fault", `${counted(items.length, "thing")} to mend in the input`, items);
}

export const warningNotices = (warnings = []) =>
  warnings.length ? [notice("warning", "What was assumed or left out in reading", warnings)] : [];

/** The place of the field itself, or else of the nearest row or table that holds it. */
function placeOf(field, places) {
  const ends = [...field.matchAll(/[.[]|$/g)].map((match) => match.index).reverse();
  const owner = ends.map((end) => field.slice(0, end)).find((path) => Object.hasOwn(places, path));
  return owner === undefined ? undefined : places[owner];
}
