// Which lines and buses fit a text, best first: whole names, then whole phrases, then whole words, then parts of words.

/** The words without case, accents or signs. Each has a space on both sides, so `includes` can find whole ones. */
function words(text) {
  const plain = text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replace(/([aou])e/g, "$1");
  return ` ${plain.replace(/[\s\-–(),]+/g, " ").trim()} `;
}

// Only so many buses go before the lines that fit in part, so that those lines still show.
const MOST_LEADING_BUSES = 3;

export function indexOf({ geometry, bus_ids: busIds, bus_names: busNames }) {
  const lines = geometry.line_ids.map((id, line) => {
    const pairs = [busIds, geometry.bus_labels, busNames].map((names) =>
      [geometry.from_bus[line], geometry.to_bus[line]].map((bus) => names[bus]),
    );
    const ends = [...new Set(pairs.flatMap(([from, to]) => [words(`${from} ${to}`), words(`${to} ${from}`)]))];
    const [idWords, printedEnds] = [words(id), words(pairs[1].join(" "))];
    const name = idWords + printedEnds.slice(1);
    return { line, id, idWords, printedEnds, name, ends, all: idWords + ends.join("|") };
  });
  const buses = busIds.map((id, bus) => {
    const names = [words(id), words(busNames[bus]), words(`${id} ${busNames[bus]}`)];
    return { bus, id, names, all: names[2] };
  });
  return { lines, buses };
}

/** The `{ line }` and `{ bus }` that fit, or only those of the `wanted` kind. A line named in full comes first. */
export function matches(index, typed, wanted) {
  const text = typed.trim();
  const [exactLines, otherLines] = wanted === "bus" ? [[], []] : matchingLines(index.lines, text);
  const buses = wanted === "line" ? [] : matchingBuses(index.buses, text);
  const leading = buses.splice(0, /^bus\s/i.test(text) ? buses.length : MOST_LEADING_BUSES);
  return [...exactLines, ...leading, ...otherLines, ...buses];
}

/** The entries that fit, each with the place of the first test that it passes, best first. */
function ranked(entries, fits, tests) {
  const found = entries.filter(fits).map((entry) => [tests.findIndex((test) => test(entry)), entry]);
  return found.sort(([first], [second]) => first - second);
}

/** Those that the text names in full, and those that it fits in part. */
function matchingLines(lines, text) {
  // The app writes "line 10 (buses 6–8)", but a line's id may itself begin with "line".
  const short = text.replace(/^lines?\s+/i, "").replace(/\(buses\s/i, "(");
  const [whole, phrase] = [words(text), words(short)];
  const parts = phrase.trim().split(" ");
  const inFull = [
    (entry) => entry.id === text,
    (entry) => entry.id === short,
    (entry) => entry.name === phrase,
    (entry) => entry.printedEnds === phrase,
    (entry) => entry.ends.includes(phrase),
    (entry) => entry.idWords === whole || entry.idWords === phrase,
  ];
  const inPart = [
    (entry) => entry.ends.some((ends) => ends.startsWith(phrase)),
    (entry) => entry.all.includes(phrase),
    (entry) => entry.all.includes(phrase.trimEnd()),
    (entry) => parts.every((part) => entry.all.includes(` ${part} `)),
    () => true,
  ];
  const fits = (entry) => entry.id === text || (parts[0] && parts.every((part) => entry.all.includes(part)));
  const found = ranked(lines, fits, [...inFull, ...inPart]);
  const [targets, full] = [found.map(([, { line }]) => ({ line })), found.filter(([rank]) => rank < inFull.length)];
  return [targets.slice(0, full.length), targets.slice(full.length)];
}

function matchingBuses(buses, text) {
  const short = text.replace(/^bus\s+/i, "");
  const [whole, phrase] = [words(text), words(short)];
  const tests = [
    (entry) => entry.id === text,
    (entry) => entry.id === short,
    (entry) => entry.names.includes(whole) || entry.names.includes(phrase),
    (entry) => entry.all.includes(phrase),
    () => true,
  ];
  const fits = (entry) => entry.id === text || (phrase.trim() && entry.all.includes(phrase.trimEnd()));
  return ranked(buses, fits, tests).map(([, { bus }]) => ({ bus }));
}
