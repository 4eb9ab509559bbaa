// The choice of job, and the form of options.

import { find } from "./dom";
import type { Job, Settings } from "./protocol";

const form = find("settings", HTMLFormElement);
const jobs = find("job", HTMLFieldSetElement);
/** How long typing must pause before the score is converted again. */
const PAUSE_MS = 300;

export function chosenJob(): Job {
  return (jobs.querySelector<HTMLInputElement>(":checked")?.value ?? "convert") as Job;
}

export function chooseJob(job: Job): void {
  for (const radio of jobs.querySelectorAll("input")) radio.checked = radio.value === job;
  showControlsThatApply();
}

export function chosenSettings(): Settings {
  const values: Record<string, string> = {};
  for (const [name, value] of new FormData(form)) {
    const isHidden = form.querySelector(`[name="${name}"]`)?.closest("[hidden]");
    if (typeof value === "string" && !isHidden) values[name] = value;
  }
  const file = (id: string): File | undefined => find(id, HTMLInputElement).files?.[0];
  return {
    values,
    scale: file("scale"),
    source: chosenJob() === "check" ? file("source") : undefined,
  };
}

function showControlsThatApply(): void {
  const job = chosenJob();
  for (const control of form.querySelectorAll<HTMLElement>("[data-job]")) {
    control.hidden = control.dataset.job !== job;
  }
  const hasOwnKey = job === "convert" && find("key", HTMLSelectElement).value === "given";
  find("key-entries", HTMLElement).hidden = !hasOwnKey;
  find("prime-limit", HTMLElement).hidden = find("tunings", HTMLSelectElement).value !== "read";
  for (const remove of form.querySelectorAll<HTMLElement>("[data-clears]")) {
    remove.hidden = !find(remove.dataset.clears ?? "", HTMLInputElement).value;
  }
}

/** Calls `outdated` as soon as a control changes, and `changed` once it has settled. */
export function watchSettings(outdated: () => void, changed: () => void): void {
  let timer: number | undefined;
  const update = (event: Event): void => {
    showControlsThatApply();
    outdated();
    clearTimeout(timer);
    const isTyped = event.target instanceof HTMLInputElement && event.target.type === "text";
    timer = window.setTimeout(changed, isTyped ? PAUSE_MS : 0);
  };
  jobs.addEventListener("input", update);
  form.addEventListener("input", update);
  for (const remove of form.querySelectorAll<HTMLElement>("[data-clears]")) {
    remove.addEventListener("click", (event) => {
      const input = find(remove.dataset.clears ?? "", HTMLInputElement);
      input.value = "";
      input.focus();
      update(event);
    });
  }
  showControlsThatApply();
}
