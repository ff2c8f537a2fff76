import { call, sitePath } from "./api.js";
import { badge, box, clock, controlBadge, element, region, seconds } from "./dom.js";
import { sitePage } from "./site.js";

const [main, trouble, login, operator] = ["main", "#trouble", "#login", "#operator"].map((one) => document.querySelector(one));
const URGENCY = ["silent", "fallback", "critical", "warning", "waiting", "ok"];
let page;

function siteCard(site) {
  const decided = site.decidedAt ? `decision ${site.decisionId} at ${clock(seconds(site.decidedAt), site.timeZone)}` : "no decision yet";
  return element(
    "a.card",
    { href: `#${encodeURIComponent(site.site)}` },
    box(".row", box("h2", site.site), box("span.end"), badge(site.mode), controlBadge(site.control, site.health), badge(site.health)),
    box("p.soft", `${site.kind} · ${decided}`),
    site.alerts.length ? site.alerts.slice(0, 3).map((alert) => box("p", badge(alert.severity), " ", alert.message)) : box("p", "No alerts"),
    site.alerts.length > 3 && box("p.soft", `and ${site.alerts.length - 3} more`),
  );
}

function overview() {
  return region(".stack", ({ sites }) => [
    box(".row", box("h1", "Sites"), box("span.soft", `${sites.filter((site) => site.health === "ok").length} of ${sites.length} are well`)),
    sites.length
      ? box(".grid", sites.toSorted((a, b) => URGENCY.indexOf(a.health) - URGENCY.indexOf(b.health)).map(siteCard))
      : box("p.card", "There are no sites yet. Add one with: headgate site put FILE"),
  ]);
}

async function refresh() {
  const asked = page;
  if (!login.hidden) return;
  try {
    await asked.show(await (await call(asked.path)).json());
    trouble.hidden = true;
  } catch (error) {
    login.hidden = error.status !== 401;
    trouble.hidden = !login.hidden || asked !== page;
    trouble.textContent = error.status ? error.message : `Headgate does not answer, so this page is out of date (${error.message}).`;
  }
}

function open() {
  const site = decodeURIComponent(location.hash.slice(1));
  page = site ? { ...sitePage(site), path: sitePath(site) } : { ...overview(), path: "api/sites" };
  document.title = site ? `${site} · Headgate` : "Headgate";
  main.replaceChildren(page.holder);
  return refresh();
}

login.addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", login.elements.token.value.trim());
  login.hidden = true;
  refresh();
});
operator.value = localStorage.getItem("operator") ?? "";
operator.addEventListener("change", () => localStorage.setItem("operator", operator.value));
addEventListener("hashchange", open);

await open();
for (;;) {
  await new Promise((resume) => setTimeout(resume, 1000));
  if (!document.hidden) await refresh();
}
