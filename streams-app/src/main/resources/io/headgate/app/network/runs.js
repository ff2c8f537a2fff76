// The timeline of a plan's runs, with a lane for each link that it steers.
import { box, card, clock, element, number, region, seconds } from "../../dom.js";
import { planned } from "../../pictures.js";

const TICKS = [0, 0.25, 0.5, 0.75];

function timeline({ zone, start, minutes, now, links }) {
  const share = (span) => `${(100 * span) / minutes}%`;
  const time = (minute) => clock(start + 60 * minute, zone);
  const lane = (label, marks, total) => box(".lane", element("span", { title: label }, label), box(".track", marks), box("span.soft", total));
  const lanes = links.map(({ asset, switches }) => {
    const runs = switches.flatMap((from, index) => (index % 2 ? [] : [[from, switches[index + 1]]]));
    const bars = runs.map(([from, to]) => {
      const words = `${asset}: ${time(from)} to ${time(to)}`;
      return element(".given", { role: "img", title: words, ariaLabel: words, style: { left: share(from), width: share(to - from) } });
    });
    const hours = runs.reduce((sum, [from, to]) => sum + to - from, 0) / 60;
    return lane(asset, [bars, element(".now", { style: { left: share(now) } })], `${number(hours)} h`);
  });
  const ticks = TICKS.map((part) => element("span.soft", { style: { left: share(part * minutes) } }, time(part * minutes)));
  return lanes.length > 0 && card("Planned runs: pumps on, pipes and valves open", box(".scroll", lanes, lane("", ticks, "")));
}

export function runsPanel() {
  const { holder, show } = region(".runs", timeline);
  return {
    holder,
    show(data) {
      const running = planned(data, "running");
      const start = seconds(data.schedule?.start);
      show({
        zone: data.status.timeZone,
        start,
        minutes: data.schedule?.stepMinutes * running[0]?.mean.length,
        now: Math.round((seconds(data.status.time) - start) / 60),
        links: running.map(({ asset, switches }) => ({ asset, switches })),
      });
    },
  };
}
