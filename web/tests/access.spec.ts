import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import type { Locator, Page } from "@playwright/test";
import { choose, sample, test, upload } from "./support";

async function expectNoFault(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
  expect(
    await page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
  ).toBeLessThanOrEqual(0);
}

for (const [width, colorScheme] of [
  [320, "light"],
  [320, "dark"],
  [1280, "light"],
  [1280, "dark"],
] as const) {
  test(`axe finds nothing, and nothing overflows: ${width} px, ${colorScheme}`, async ({
    page,
  }) => {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    await page.getByText("More options").click();
    await expectNoFault(page);
    await page.getByRole("button", { name: "Slips to check" }).click();
    await expect(page.locator("#sheet svg")).toBeVisible();
    await expectNoFault(page);
    await page.getByLabel("Convert to FJS").check();
    await choose(page, sample("duo.musicxml"), upload(`${"long".repeat(30)}.xml`, "?"));
    await expect(page.getByRole("link", { name: "Download scores.zip" })).toBeVisible();
    await expect(page.locator("#preview")).toBeHidden();
    await expectNoFault(page);
  });
}

test("on a phone, the result comes into view", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 667 });
  await page.getByRole("button", { name: "MuseScore hymn" }).click();
  await expect(page.getByRole("link", { name: "Download" })).toBeInViewport({ ratio: 1 });
});

async function tabTo(page: Page, target: Locator): Promise<void> {
  await expect(target).toBeAttached();
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((found) => found === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error("The Tab key does not reach it.");
}

test("the keyboard alone converts, downloads and plays", async ({ page }) => {
  const opened = page.waitForEvent("filechooser");
  await tabTo(page, page.getByLabel("Choose scores"));
  await page.keyboard.press("Space");
  await (await opened).setFiles(sample("duo.musicxml"));
  await tabTo(page, page.getByRole("link", { name: "Download" }));
  const started = page.waitForEvent("download");
  await page.keyboard.press("Enter");
  expect((await started).suggestedFilename()).toBe("duo.fjs.musicxml");
  await tabTo(page, page.getByRole("button", { name: "Play" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Stop" })).toBeFocused();
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByLabel("Equal temperament")).toBeChecked();
});

test("the licences of what the page is made of come with it", async ({ page }) => {
  await page.getByRole("link", { name: "Licences" }).click();
  for (const part of ["fjs", "encoding_rs", "fflate", "opensheetmusicdisplay", "vexflow"]) {
    await expect(page.locator("body")).toContainText(new RegExp(`= ?\\s${part} \\d[^=]+Copyright`));
  }
});
