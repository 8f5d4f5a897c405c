import { type Locator, type Page, test as base, expect } from "@playwright/test";

export const COUNTDOWN = `WILD MEW APPEARED
LEVEL MEW 3
BATTLE MEW STRONGER THAN 0
\tMEW USED GROWL
\tLEVEL MEW LIKE MEW LESS 1
OKAY
`;

/** The playground, worked as a person would. */
export class Playground {
  readonly text: Locator;
  readonly status: Locator;
  readonly output: Locator;
  readonly notice: Locator;

  constructor(readonly page: Page) {
    this.text = page.getByLabel("Program text");
    this.status = page.getByRole("status");
    this.output = page.getByRole("region", { name: "Output", exact: true });
    this.notice = page.locator("#notice");
  }

  async open(address = "/"): Promise<void> {
    await this.page.goto(address);
    await expect(this.status).toHaveText("Ready");
  }

  press(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  /** Pastes over the whole program, and waits until that has been checked. */
  async paste(text: string): Promise<void> {
    await this.settled(async () => {
      await this.text.press("ControlOrMeta+a");
      await this.text.evaluate((editor, pasted) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", pasted);
        editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
      }, text);
    });
  }

  async choose(example: string): Promise<void> {
    await this.settled(() => this.page.getByLabel("Example").selectOption(example));
  }

  private async settled(change: () => Promise<unknown>): Promise<void> {
    const old = await this.page.locator("#findings > *").elementHandle();
    await change();
    await old?.waitForElementState("hidden");
    await expect(this.status).toHaveText(/Ready|Stopped/);
  }
}

/** Every test also fails on a script error, or a request to another site. */
export const test = base.extend<{ playground: Playground }>({
  playground: async ({ page, baseURL }, use) => {
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("request", (request) => request.url().startsWith(baseURL ?? "") || problems.push(request.url()));
    const playground = new Playground(page);
    await playground.open();
    await use(playground);
    expect(problems).toEqual([]);
  },
});
