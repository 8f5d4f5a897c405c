import { expect } from "@playwright/test";
import { COUNTDOWN, test } from "./page";

const endless = (before: string, body: string): string =>
  `WILD MEW APPEARED\nNAME MEW "hi"\n${before}\nBATTLE 1 SAME AS 1\n${body}\nOKAY\n`;

test("the first example runs from the keyboard", async ({ playground }) => {
  await playground.text.press("ControlOrMeta+Enter");
  await expect(playground.status).toContainText("Finished");
  await expect(playground.output).toContainText("13");
});

test("TextPCG's tags are colours, and other markup stays text", async ({ playground, page }) => {
  await playground.paste('(set main_text "<fg=red>stop<fg=white><img src=x onerror=alert(1)>");');
  await playground.press("Run");
  await expect(page.locator(".ansi-31")).toHaveText("stop");
  await expect(playground.output).toHaveText("stop<img src=x onerror=alert(1)>");
});

test("a read asks for input", async ({ playground, page }) => {
  await playground.paste(endless("", "MEW USED SUBSTITUTE\nNAME MEW LIKE MEW JOIN '!'\nMEW USED GROWL"));
  await playground.press("Run");
  await page.getByLabel("The program reads").fill("one");
  await page.keyboard.press("Enter");
  await expect(playground.output).toHaveText("one one!");
  await playground.press("End of input");
  await expect(playground.status).toContainText("Failed");
  await expect(page.locator("#run-errors")).toContainText("line 5");
});

for (const [kind, text] of [
  ["quiet", endless("MEW USED GROWL", "")],
  ["flooding", endless("", "MEW USED GROWL")],
] as const) {
  test(`an endless ${kind} program shows its output and can be stopped`, async ({ playground }) => {
    await playground.paste(text);
    await playground.press("Run");
    await expect(playground.output).toContainText("hi");
    await playground.press("Stop");
    await expect(playground.status).toHaveText("Stopped");
    await expect(playground.text).toContainText("BATTLE 1 SAME AS 1");
    await playground.press("Step");
    await expect(playground.status).toHaveText("Paused after 1 step");
  });
}

test("a hungry program reaches a limit", async ({ playground, page }) => {
  await playground.paste(endless("", "NAME MEW LIKE MEW JOIN MEW"));
  await playground.press("Run");
  await expect(page.locator("#run-errors")).toContainText("memory limit");
});

test("a program 300 levels deep runs, and one at or beyond the nesting limit does no harm", async ({ playground, page }) => {
  const shapes = [
    (depth: number) => `(say (+ "" ${"(+ 0 ".repeat(depth)}7${")".repeat(depth)}));`,
    (depth: number) => `WILD MEW APPEARED\nLEVEL MEW LIKE ${"(-".repeat(depth)}7${"-)".repeat(depth)}\nMEW USED GROWL`,
  ];
  for (const shape of shapes) {
    for (const depth of [4090, 5000, 300]) {
      await playground.paste(shape(depth));
      await playground.press("Run");
      if (depth > 300) await expect(page.locator("#notice, #status").filter({ hasText: /Finished|nest/ })).toBeVisible();
    }
    await expect(playground.output).toContainText("7");
  }
});

test("the debugger stops at a breakpoint, steps back and plays", async ({ playground, page }) => {
  const mew = page.locator("#state .item");
  await playground.paste(COUNTDOWN);
  await playground.text.getByText("LESS").click();
  await page.keyboard.press("F9");
  await playground.press("Continue");
  await playground.press("Continue");
  await expect(playground.status).toHaveText("Paused after 7 steps");
  await expect(playground.output).toHaveText("3 2");
  await expect(page.locator(".current-line")).toContainText("MEW LESS 1");
  await playground.press("Step");
  await expect(mew.and(page.locator(".changed"))).toHaveText("MEW1");
  await playground.press("Back");
  await playground.press("Back");
  await expect(playground.output).toHaveText("3");
  await expect(mew).toHaveText("MEW2");
  await playground.text.getByText("LESS").click();
  await playground.press("Breakpoint");
  await page.getByLabel("Speed").fill("6");
  await playground.press("Play");
  await expect(playground.status).toHaveText("Finished after 12 steps");
});

for (const [example, parts] of [
  ["pokebattle/gcd.poke", [".arena .bar", ".team .item[aria-current]"]],
  ["pokelang/fizzbuzz.poke", [".arena .body", ".stack .changed", "text=Dictionary"]],
  ["pokestack/fizzbuzz.pokes", [".stack .changed", "text=Dictionary"]],
  ["parappa/hello.parappa", [".row .item[aria-current]", ".stack .item", "text=Accumulator"]],
  ["textpcg/duel.tpcg", ["h3:text('Room')", "h3:text('Caller')", "h3:text('Registers')", ".row .item[aria-current]"]],
] as const) {
  test(`the state of ${example} is drawn`, async ({ playground, page }) => {
    await playground.choose(example);
    await playground.press("Step");
    for (const part of parts) await expect(page.locator("#state").locator(part).first()).toBeVisible();
  });
}
