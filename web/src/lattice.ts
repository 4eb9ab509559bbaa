// Draws pitches as a lattice: fifths across, thirds upwards, and a plane for each higher factor.

import { button, counted, element } from "./dom";
import type { Point } from "./protocol";
import { sound } from "./sound";

const TONE_SECONDS = 1.5;

function distinct<Value>(values: Value[]): Value[] {
  return [...new Set(values)];
}

function pitchButton(point: Point): HTMLButtonElement {
  const ratio = point.ratio ?? `${point.cents.toFixed(1)}¢`;
  const made = button(
    point.ratio === "1/1" ? "pitch tonic" : "pitch",
    () => sound(point.hz, TONE_SECONDS),
    element("span", "name", point.name),
    " ",
    element("span", "ratio", ratio),
    " ",
    element("small", "", counted(point.count, "note")),
  );
  made.title = `${point.cents.toFixed(1)} cents, ${point.hz.toFixed(2)} Hz`;
  return made;
}

/** Draws the points, and returns the button of each. Empty rows and columns are left out. */
export function drawLattice(container: HTMLElement, points: Point[]): Map<Point, HTMLElement> {
  const buttons = new Map<Point, HTMLElement>();
  const grid = element("div", "lattice");
  const columns = distinct(points.map((point) => point.threes)).sort((a, b) => a - b);
  const planes = distinct(points.map((point) => point.plane));
  planes.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  let row = 0;
  const place = (made: HTMLElement, column: number): void => {
    made.style.gridArea = `${row} / ${column}`;
    grid.append(made);
  };
  for (const plane of planes) {
    const members = points.filter((point) => point.plane === plane);
    members.sort((a, b) => b.fives - a.fives || a.threes - b.threes);
    const has = (threes: number, fives: number): boolean =>
      members.some((point) => point.threes === threes && point.fives === fives);
    for (const [index, point] of members.entries()) {
      const { threes, fives } = point;
      if (fives !== members[index - 1]?.fives) row++;
      if (index === 0 && planes.length > 1) place(element("span", "plane", planeName(point)), 1);
      const made = pitchButton(point);
      const column = columns.indexOf(threes);
      made.classList.toggle(
        "joins-left",
        columns[column - 1] === threes - 1 && has(threes - 1, fives),
      );
      made.classList.toggle("joins-up", has(threes, fives + 1));
      place(made, column + 2);
      buttons.set(point, made);
    }
  }
  container.replaceChildren(grid);
  return buttons;
}

function planeName({ plane, ratio }: Point): string {
  if (!ratio) return plane;
  return plane === "1" ? "3 and 5" : `× ${plane}`;
}
