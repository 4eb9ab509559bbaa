// The calculator. Its question is kept after the # of the address, which no server is sent.

import { button, element, find } from "./dom";
import { call, failureMessage } from "./library";
import { showMessages } from "./messages";
import type { Answer } from "./protocol";
import { isAudible, now, sound } from "./sound";

const answers = find("answers", HTMLElement);
const share = find("share", HTMLAnchorElement);
const fields = {
  calc: find("expression", HTMLInputElement),
  above: find("above", HTMLInputElement),
  dialect: find("named-in", HTMLSelectElement),
};

function hear({ tonicHz, hz }: Answer): void {
  sound(tonicHz, 2.4);
  sound(hz, 1.8, now() + 0.6);
}

function drawAnswer(answer: Answer): HTMLElement {
  const facts: [string, string][] = [
    ["Read with", answer.reading],
    ["Ratio", answer.ratio ?? "none: part of a fifth is left over"],
    ["Cents", answer.cents.toFixed(3)],
    ["Said", `${answer.spokenInterval}; ${answer.spokenNote}`],
  ];
  const rows = facts.flatMap(([term, value]) =>
    value ? [element("dt", "", term), element("dd", "", value)] : [],
  );
  const listen = button(
    "",
    () => {
      hear(answer);
    },
    "Hear it",
  );
  listen.disabled = !isAudible(answer.hz) || !isAudible(answer.tonicHz);
  const names = element(
    "p",
    "names grow",
    element("span", "", answer.interval),
    " ",
    element("span", "", answer.note),
  );
  return element("div", "answer", element("div", "row", names, listen), element("dl", "", ...rows));
}

async function calculate(): Promise<void> {
  const filled = Object.entries(fields).filter(([, field]) => field.value);
  const query = new URLSearchParams(filled.map(([name, field]) => [name, field.value]));
  share.href = `#${query.toString().replaceAll("%2F", "/")}`;
  const expression = fields.calc.value;
  const result = await call(
    "calculate",
    expression,
    fields.above.value,
    fields.dialect.value,
  ).catch((error: unknown) => ({ Err: failureMessage(error) }));
  share.hidden = !("Ok" in result);
  if ("Ok" in result) answers.replaceChildren(...result.Ok.map(drawAnswer));
  else showMessages(answers, expression.trim() ? [result.Err] : []);
}

function followLink(): void {
  const query = new URLSearchParams(location.hash.slice(1));
  if (query.has("calc")) {
    for (const [name, field] of Object.entries(fields)) field.value = query.get(name) ?? "";
    find("calculator", HTMLElement).scrollIntoView({ block: "nearest" });
  }
  void calculate();
}

export function startCalculator(): void {
  find("question", HTMLFormElement).addEventListener("input", () => void calculate());
  addEventListener("hashchange", followLink);
  followLink();
}
