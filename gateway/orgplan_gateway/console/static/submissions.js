// What this browser knows of the jobs that it submitted, and the gateway does not keep.

const submissions = new Map();
const calendarKey = (id) => `orgplan.calendar.${id}`;

/** `input` is what was read: warnings, places and perhaps a calendar, which outlives this page. */
export function remember(id, input, timeLimit) {
  submissions.set(id, { warnings: input.warnings, places: input.places, calendar: input.calendar, timeLimit });
  try {
    if (input.calendar) localStorage.setItem(calendarKey(id), JSON.stringify(input.calendar));
  } catch {
    // Storage is full or switched off, so the dates last only as long as the page.
  }
}

export const submissionOf = (id) => submissions.get(id);

export const calendarOf = (id) => submissions.get(id)?.calendar ?? JSON.parse(localStorage.getItem(calendarKey(id)));

export function forget(id) {
  submissions.delete(id);
  localStorage.removeItem(calendarKey(id));
}
