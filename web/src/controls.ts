// Finds an option by the name that a message calls it, and takes the user to it.

import { find } from "./dom";

/** The option whose label starts with this text, unless the chosen job has no use for it. */
export function controlNamed(name: string): HTMLElement | undefined {
  const labels = [...find("settings", HTMLFormElement).querySelectorAll("label")];
  const label = labels.find((found) => found.firstChild?.textContent?.trim() === name);
  return label?.closest("[hidden]") ? undefined : (label?.control ?? undefined);
}

export function goToControl(control: HTMLElement): void {
  const folded = control.closest("details");
  if (folded) folded.open = true;
  control.scrollIntoView({ block: "center" });
  control.focus();
}
