// @ts-check
// Suggests ids in each field with data-options, which is where to search for them.
// A textarea holds one id on each line, and the line with the caret is the search.
"use strict";

(() => {
  /** @typedef {HTMLInputElement | HTMLTextAreaElement} Field */
  /** @typedef {{value: string, label: string, detail: string}} Option */

  const popup = element("div", { class: "popup", hidden: "" });
  const list = element("ul", { id: "suggestions", role: "listbox", "aria-label": "Suggestions" });
  const status = element("p", { role: "status" });
  popup.append(list, status);
  popup.addEventListener("mousedown", (event) => event.preventDefault()); // The field keeps the focus.
  document.querySelector("main")?.append(popup);
  addEventListener("resize", () => !popup.hidden && document.activeElement && place(document.activeElement));

  /** @type {Option[]} */
  let options = [];
  let active = -1;
  let pending = new AbortController();

  /** @param {string} tag @param {Record<string, string>} attributes */
  function element(tag, attributes, text = "") {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
    return made;
  }

  /** Splits the field's text around the line with the caret. @param {Field} field */
  function split(field) {
    const caret = field.selectionStart ?? 0;
    const start = field.value.slice(0, caret).lastIndexOf("\n") + 1;
    const end = (field.value + "\n").indexOf("\n", caret);
    return { before: field.value.slice(0, start), line: field.value.slice(start, end).trim(), after: field.value.slice(end) };
  }

  /** @param {Field} field */
  async function search(field) {
    pending.abort();
    const { signal } = (pending = new AbortController());
    activate(field, -1);
    list.setAttribute("aria-busy", "true");
    try {
      const reply = await fetch(`${field.dataset.options}?q=${encodeURIComponent(split(field).line)}`, { signal, redirect: "error" });
      const { items, next } = await reply.json();
      show(field, items, next !== "");
    } catch {
      if (!signal.aborted) close(field); // Typing still works.
    }
  }

  /** @param {Field} field @param {Option[]} found @param {boolean} more */
  function show(field, found, more) {
    list.removeAttribute("aria-busy");
    const { before, line, after } = split(field);
    const listed = (before + after).split("\n").map((id) => id.trim());
    const marked = options[active]?.value; // The arrow keys may have been quicker than the reply.
    options = found.filter((option) => !listed.includes(option.value));
    if (options.length === 0 && !more && (found.length > 0 || line === "")) return close(field);

    list.replaceChildren(
      ...options.map((option, i) => {
        const item = element("li", { id: `suggestion-${i}`, role: "option" });
        item.append(element("span", {}, option.label), " ", element("small", {}, option.detail));
        item.addEventListener("click", () => choose(field, option));
        return item;
      }),
    );
    list.hidden = options.length === 0;
    status.textContent = more ? "There are more. Type the start of a name." : found.length === 0 ? `Nothing starts with “${line}”.` : "";
    activate(field, options.findIndex((option) => option.value === marked));
    reveal(field, true);
    place(field);
  }

  /** @param {Element} field */
  function place(field) {
    const box = field.getBoundingClientRect();
    Object.assign(popup.style, { top: `${box.bottom + scrollY}px`, left: `${box.left + scrollX}px`, width: `${box.width}px` });
  }

  /** @param {Field} field @param {boolean} shown */
  function reveal(field, shown) {
    popup.hidden = !shown;
    if (field instanceof HTMLInputElement) field.setAttribute("aria-expanded", String(shown));
  }

  /** @param {Field} field */
  function close(field) {
    pending.abort();
    activate(field, -1);
    reveal(field, false);
  }

  /** @param {Field} field @param {number} index */
  function activate(field, index) {
    active = index;
    [...list.children].forEach((item, i) => item.setAttribute("aria-selected", String(i === index)));
    if (index < 0) return field.removeAttribute("aria-activedescendant");
    field.setAttribute("aria-activedescendant", `suggestion-${index}`);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  /** @param {Field} field @param {Option} option */
  function choose(field, option) {
    const { before, after } = split(field);
    const lines = (before + option.value + after).trimEnd();
    field.value = field instanceof HTMLTextAreaElement ? lines + "\n" : lines;
    field.scrollTop = field.scrollHeight;
    close(field);
  }

  /** @param {Field} field @param {KeyboardEvent} event */
  function press(field, event) {
    if (popup.hidden || event.isComposing) return;
    if (event.key === "ArrowDown" && options.length > 0) activate(field, Math.min(active + 1, options.length - 1));
    else if (event.key === "ArrowUp" && active >= 0) activate(field, active - 1);
    else if (event.key === "Enter" && active >= 0) choose(field, options[active]);
    else if (event.key === "Escape") close(field);
    else return void (event.key.startsWith("Arrow") && close(field)); // The caret may leave the line.
    event.preventDefault();
  }

  for (const field of /** @type {NodeListOf<Field>} */ (document.querySelectorAll("[data-options]"))) {
    field.removeAttribute("list");
    field.placeholder = `Search ${field.dataset.options?.split("/").pop()}`;
    field.setAttribute("aria-autocomplete", "list");
    field.setAttribute("aria-controls", list.id);
    if (field instanceof HTMLInputElement) field.setAttribute("role", "combobox");
    else if (field.value !== "") field.value = field.value.trimEnd() + "\n"; // An empty line invites the next id.
    reveal(field, false);

    // After a finished line, suggestions would only cover the form's button.
    field.addEventListener("input", () => (document.activeElement === field && split(field).line !== "" ? search(field) : close(field)));
    field.addEventListener("click", () => search(field));
    field.addEventListener("blur", () => close(field));
    status.addEventListener("click", () => close(field)); // It may cover the form's button.
    field.addEventListener("keydown", (event) => press(field, /** @type {KeyboardEvent} */ (event)));
  }
})();
