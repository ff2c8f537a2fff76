// usage: node charts.mjs URL SITE
// Opens a site in the console, and prints the title of each chart that is drawn. It throws if the page has a fault.
import { inBrowser } from "./browser.mjs";

const [url, site] = process.argv.slice(2);
await inBrowser(url, async (page) => {
  await page.goto(`${url}#${site}`);
  await page.getByText("Inputs, oldest first").waitFor();
  await page.locator("canvas").first().waitFor();
  console.log((await page.locator(".card:has(canvas) h2").allTextContents()).join("\n"));
});
