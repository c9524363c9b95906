// The arrows between the bars.

// Links that reach further would be only upright lines, so they are drawn for the selected task alone.
const LINK_REACH = 40;

function linksAcross(first, count, selected) {
  const nearby = view.links ? view.rows.slice(Math.max(0, first - LINK_REACH), first + count + LINK_REACH) : [];
  const own = selected ? [...selected.linksIn, ...selected.linksOut] : [];
  return [...new Set([...nearby.flatMap((task) => task.linksOut.concat(task.handOver ?? [])), ...own])].flatMap((link) => {
    const [from, to] = [link.from, link.to].map((index) => view.rowOf.get(tasks[index]));
    const chosen = link.from === selected?.index || link.to === selected?.index;
    const crosses = Math.min(from, to) < first + count && Math.max(from, to) >= first;
    return crosses && (chosen || Math.abs(to - from) <= LINK_REACH) ? [{ link, from, to, chosen }] : [];
  });
}

/** A link leaves its end sideways. It drops onto a start that lies ahead, and goes round to any other end. */
function route({ link, from, to }, { pixel }) {
  const [before, after] = [tasks[link.from], tasks[link.to]];
  const [fromStart, toStart] = [link.type[0] === "S", link.type[1] === "S"];
  const [x1, y1] = [fromStart ? before.start : before.finish, middleOf(from)];
  const [x2, y2] = [toStart ? after.start : after.finish, middleOf(to)];
  const down = Math.sign(to - from);
  const isPoint = after.kind === "milestone";
  if (!fromStart && toStart && x2 >= x1) {
    const x = isPoint ? x2 : x2 + Math.min(3 * pixel, (after.finish - x2) / 2);
    return { points: [[x1, y1], [x, y1], [x, y2 - 9 * down]], arrow: down > 0 ? "down" : "up" };
  }
  const side = toStart ? -1 : 1;
  const tip = x2 + side * (isPoint ? 10 : 3) * pixel;
  const [exit, entry] = [x1 + (fromStart ? -6 : 6) * pixel, tip + side * 6 * pixel];
  const arrow = toStart ? "right" : "left";
  if (fromStart === toStart) {
    const x = (toStart ? Math.min : Math.max)(exit, entry);
    return { points: [[x1, y1], [x, y1], [x, y2], [tip, y2]], arrow };
  }
  const between = y2 - 11 * down;
  return { points: [[x1, y1], [exit, y1], [exit, between], [entry, between], [entry, y2], [tip, y2]], arrow };
}

function linkTraces(first, count, scale, selected) {
  const all = linksAcross(first, count, selected).map((each) => ({ ...each, ...route(each, scale) }));
  const weight = ({ link, chosen }) => (link.chain ? "chain" : chosen ? "chosen" : "plain");
  const dashOf = ({ link }) => (link.shared ? "2px,2px" : link.limited ? "5px,3px" : "solid");
  const styles = { plain: [COLOURS.link, 0.8], chosen: [COLOURS.ink, 1.6], chain: [COLOURS.critical, 1.6] };
  return Object.entries(styles).flatMap(([name, [color, width]]) => {
    const some = all.filter((each) => weight(each) === name);
    const dashed = (dash) => some.filter((each) => dashOf(each) === dash).map(({ points }) => points);
    const symbol = some.map(({ arrow }) => `triangle-${arrow}`);
    return [
      ...[...new Set(some.map(dashOf))].map((dash) => lines(dashed(dash), color, width, dash)),
      markers(some.map(({ points }) => points.at(-1)), { symbol, size: 6, color }),
    ];
  });
}
