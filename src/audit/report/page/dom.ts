// Building elements. A string only ever becomes a text node.

export type Child = Node | string | false | undefined;

/** Controls and direction marks, with which a name could pass for another. */
const INVISIBLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

export function visible(text: string): string {
  return text.replace(INVISIBLE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number | boolean | undefined>>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, `${value}`);
  for (const child of children) if (child) made.append(typeof child === "string" ? visible(child) : child);
  return made;
}

export function span(className: string, ...children: Child[]): HTMLElement {
  return element("span", { class: className }, ...children);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** In UTC, so that all readers see the same. A reflog can hold a time that no calendar does. */
export function formatTime(time: number): string {
  return new Date(time).toJSON()?.slice(0, 19).replace("T", " ") ?? "invalid time";
}
