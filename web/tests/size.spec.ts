import { expect, test } from "@playwright/test";
import { compressedSizes } from "../bench/size";

test("the page, without the preview's renderer, is at most 1 MB compressed", () => {
  expect(compressedSizes().page).toBeLessThanOrEqual(1_000_000);
});
