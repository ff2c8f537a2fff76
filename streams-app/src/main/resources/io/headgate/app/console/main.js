import { call, sitePath } from "./api.js";
import { overview } from "./overview.js";
import { sitePage } from "./site.js";
import { chooseUnits, chosenUnits } from "./units.js";

const [main, trouble, login, operator, holder, units, leave] = ["main", "#trouble", "#login", "#operator", "#holder", "#units", "#leave"].map((one) => document.querySelector(one));
let page;
let isIntroduced = false;

/** A named token's name goes on every command, so there is no name to type. */
async function introduce() {
  const { name, readOnly } = await (await call("api/holder")).json();
  holder.textContent = readOnly ? `${name} (read-only)` : name;
  holder.hidden = name === null;
  operator.hidden = name !== null;
  leave.hidden = !sessionStorage.getItem("token");
  main.classList.toggle("read-only", readOnly);
  isIntroduced = true;
}

async function refresh() {
  const asked = page;
  if (!login.hidden) return;
  try {
    if (!isIntroduced) await introduce();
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
  login.reset();
  login.hidden = true;
  isIntroduced = false;
  refresh();
});
leave.addEventListener("click", () => {
  sessionStorage.removeItem("token");
  location.reload();
});
units.value = chosenUnits();
// The page starts afresh, so that no figure that was typed in one unit is sent in another.
units.addEventListener("change", () => {
  chooseUnits(units.value);
  open();
});
operator.value = localStorage.getItem("operator") ?? "";
operator.addEventListener("change", () => localStorage.setItem("operator", operator.value));
addEventListener("hashchange", open);

await open();
for (;;) {
  await new Promise((resume) => setTimeout(resume, 1000));
  if (!document.hidden) await refresh();
}
