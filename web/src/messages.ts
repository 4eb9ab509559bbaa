// Shows errors, warnings and notes.

import { controlNamed, goToControl } from "./controls";
import { button, counted, element } from "./dom";
import type { Message } from "./protocol";

/** A score can have thousands of messages, which would take seconds to lay out. */
const AT_A_TIME = 20;
const SEVERITIES = { error: "Error", warning: "Warning", note: "Note" };

/** Makes a button of each option that is named, since it may be folded away or screens below. */
function withControls(text: string): (Node | string)[] {
  return text.split(/(?<=“)([^“”]+)(?=”)/).map((piece, index) => {
    const control = index % 2 ? controlNamed(piece) : undefined;
    if (!control) return piece;
    const press = (): void => {
      goToControl(control);
    };
    return button("link", press, piece);
  });
}

/** Makes a sentence of a clause, and sets what it has in backticks as code. */
function sentence(clause: string): (Node | string)[] {
  // A word such as `m3` or `fjs` means something else with a capital.
  const text = clause.replace(/^(?!fjs)[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
  const pieces = (/[.?]$/.test(text) ? text : `${text}.`).split(/`([^`]*)`/);
  return pieces.flatMap((piece, index) =>
    index % 2 ? element("code", "", piece) : withControls(piece),
  );
}

function item({ severity, place, cause, note, cure }: Message): HTMLLIElement {
  const heading = element(
    "p",
    "place",
    element("strong", "", SEVERITIES[severity]),
    " ",
    place ?? "",
  );
  const made = element("li", severity, heading, element("p", "", ...sentence(cause)));
  if (note) made.append(element("p", "quiet", ...sentence(note)));
  if (cure) made.append(element("p", "cure", ...sentence(cure)));
  return made;
}

export function showMessages(container: HTMLElement, messages: Message[]): void {
  // The error that stopped the work must not be hidden behind a page of warnings.
  const isError = (message: Message): number => Number(message.severity === "error");
  const waiting = [...messages].sort((one, other) => isError(other) - isError(one));
  const list = element("ul", "messages");
  const showMore = (): void => {
    list.append(...waiting.splice(0, AT_A_TIME).map(item));
    more.textContent = `Show more (${counted(waiting.length, "message")} left)`;
    more.hidden = waiting.length === 0;
  };
  const more = button("", showMore);
  showMore();
  container.replaceChildren(...(messages.length ? [list, more] : []));
}
