// Which lines fit a typed text, best first: whole names, then whole phrases, then whole words, then parts of words.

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

export function indexOf({ geometry, bus_ids: busIds, bus_names: busNames }) {
  return geometry.line_ids.map((id, line) => {
    const pairs = [busIds, geometry.bus_labels, busNames].map((names) =>
      [geometry.from_bus[line], geometry.to_bus[line]].map((bus) => names[bus]),
    );
    const ends = [...new Set(pairs.flatMap(([from, to]) => [words(`${from} ${to}`), words(`${to} ${from}`)]))];
    const [idWords, printedEnds] = [words(id), words(pairs[1].join(" "))];
    const name = idWords + printedEnds.slice(1);
    return { line, id, idWords, printedEnds, name, ends, all: idWords + ends.join("|") };
  });
}

/** The indices of the lines that fit. */
export function matches(index, typed) {
  const text = typed.trim();
  // The app writes "line 10 (buses 6–8)", but a line's id may itself begin with "line".
  const short = text.replace(/^lines?\s+/i, "").replace(/\(buses\s/i, "(");
  const [whole, phrase] = [words(text), words(short)];
  const parts = phrase.trim().split(" ");
  const tests = [
    (entry) => entry.id === text,
    (entry) => entry.id === short,
    (entry) => entry.name === phrase,
    (entry) => entry.printedEnds === phrase,
    (entry) => entry.ends.includes(phrase),
    (entry) => entry.idWords === whole || entry.idWords === phrase,
    (entry) => entry.ends.some((ends) => ends.startsWith(phrase)),
    (entry) => entry.all.includes(phrase),
    (entry) => entry.all.includes(phrase.trimEnd()),
    (entry) => parts.every((part) => entry.all.includes(` ${part} `)),
    () => true,
  ];
  const fits = (entry) => entry.id === text || (parts[0] && parts.every((part) => entry.all.includes(part)));
  const ranked = index.filter(fits).map((entry) => [tests.findIndex((test) => test(entry)), entry.line]);
  return ranked.sort(([first], [second]) => first - second).map(([, line]) => line);
}
