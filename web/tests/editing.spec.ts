import { deflateRawSync } from "node:zlib";
import { expect } from "@playwright/test";
import { COUNTDOWN, Playground, test } from "./page";

test("a pasted or dropped program picks its dialect", async ({ playground, page }) => {
  await playground.paste('Try this:\n```\n(say "Hi");\n```\n');
  await expect(page.getByLabel("Dialect")).toHaveValue("textpcg");
  await page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "notes.txt"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, [...Buffer.from(`\ufeff${COUNTDOWN}`, "utf16le")]);
  await expect(page.getByLabel("Dialect")).toHaveValue("pokepl");
  await expect(playground.text).toContainText("BATTLE MEW STRONGER THAN 0");
});

test("a finding has its fix and its manual", async ({ playground, page }) => {
  await playground.paste("~ é🎵\nWILD PIKACHUU APPEARED\n");
  const findings = page.getByRole("region", { name: "Findings" });
  await findings.getByText("About unknown-name").click();
  await expect(findings).toContainText("first 151");
  await playground.press("write PIKACHU");
  await expect(findings).toHaveText("No findings.");
  await expect(page.locator(".token-variable")).toHaveText("PIKACHU");
});

test("hover, completion and hints come from the library", async ({ playground, page }) => {
  await expect(page.locator(".hint").first()).toBeVisible();
  await playground.paste(COUNTDOWN);
  await playground.text.getByText("GROWL").hover();
  await expect(page.locator(".cm-tooltip-hover")).toContainText("USED GROWL");
  await playground.text.press("ControlOrMeta+End");
  await page.keyboard.type("MEW USED METRO");
  await page.getByRole("option", { name: /METRONOME/ }).click();
  await expect(playground.text).toContainText("MEW USED METRONOME");
});

test("Format keeps comments, and Canonical drops them", async ({ playground }) => {
  await playground.paste("wild   mew appeared ~ note\n");
  await playground.press("Format");
  await expect(playground.text).toHaveText("WILD MEW APPEARED ~ note");
  await playground.press("Canonical");
  await expect(playground.text).toHaveText("WILD MEW APPEARED");
  await playground.paste("WILD MEW APPEARED\nWILD MUK\n");
  await playground.press("Format");
  await expect(playground.notice).toContainText("Line 2: expected");
});

test("the tree and the selection follow each other", async ({ playground, page }) => {
  await playground.paste(COUNTDOWN);
  await page.getByRole("tab", { name: "State" }).press("ArrowRight");
  await playground.text.getByText("GROWL").click();
  await expect(page.locator("#tree [aria-current]")).toHaveText('Word "GROWL"');
  await playground.press("Header");
  expect(await page.evaluate(() => getSelection()?.toString())).toBe("BATTLE MEW STRONGER THAN 0");
});

for (const [example, edited, output] of [
  ["pokelang/hello.poke", "6 7 * outi", "42"],
  ["parappa/hello.parappa", "top+10 * 7\ntop+1 * 2\nprint\nhalt", "H"],
] as const) {
  test(`${example} is translated, and written back`, async ({ playground, page }) => {
    await playground.choose(example);
    await page.getByRole("tab", { name: "Translation" }).click();
    const translated = page.getByLabel(/^The program as/);
    await expect(translated).toHaveValue(/outa|print/);
    const before = await playground.text.innerText();
    await translated.fill(edited);
    await playground.press("Write back to the program");
    await expect(playground.text).not.toHaveText(before, { useInnerText: true });
    await playground.press("Run");
    await expect(playground.output).toHaveText(output);
  });
}

test("work survives a reload, and a link opens it without running it", async ({ playground, page, browser }) => {
  await playground.paste("WILD MEW APPEARED\nMEW USED SUBSTITUTE\nMEW USED GROWL\n");
  await page.getByText("Input and options").click();
  await page.getByLabel(/^Input\./).fill("é🎵");
  await playground.open();
  await playground.press("Share");
  await expect(playground.notice).toContainText("The link is");

  const friend = new Playground(await browser.newPage());
  await friend.open(page.url());
  await expect(friend.text).toContainText("SUBSTITUTE");
  await expect(friend.output).toBeEmpty();
  await friend.press("Run");
  await expect(friend.output).toHaveText("é🎵");
});

test("a link of version 1 opens, and a broken or huge one gets a message", async ({ playground, page }) => {
  const link = (json: string): string => `/#v1=${deflateRawSync(json).toString("base64url")}`;
  await page.goto(link('{"text":"WILD MUK APPEARED","dialect":"pokepl","input":"","options":{}}'));
  await expect(playground.text).toHaveText("WILD MUK APPEARED");
  for (const [address, message] of [
    [link("{}").slice(0, -2), "broken"],
    [link(" ".repeat(50_000_000)), "too large"],
    [link('{"text":7}'), "broken"],
    ["/#v2=abc", "newer"],
  ] as const) {
    await page.goto(address);
    await expect(playground.notice).toContainText(message);
    await expect(playground.text).toHaveText("WILD MUK APPEARED");
  }
});

test("a phone's screen needs no sideways scrolling", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const example of ["pokelang/hello.poke", "parappa/hello.parappa", "textpcg/duel.tpcg"]) {
    await playground.choose(example);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});
