// Finds the verdict on a guess in the table that lodf_viz/course/site/verdicts.py writes.

/** The verdict's `panel` and `marks`, and the `guess` as a link spells it. Throws if it is no answer. */
export function verdictOn(guess, { rows, numbers }) {
  if (numbers) return verdictOnNumber(guess, rows, numbers);
  const row = rows.find((row) => row.guess === guess);
  if (!row) throw new Error(`"${guess}" is no answer to this question.`);
  return row;
}

function verdictOnNumber(guess, rows, numbers) {
  const [, sign, digits = "", unit] = guess.match(new RegExp(`^(?:${numbers.pattern})$`, "i")) ?? [];
  const hasThousands = new RegExp(`^(?:${numbers.thousands})$`).test(digits);
  const size = digits ? Number(digits.replaceAll(",", hasThousands ? "" : ".")) : NaN;
  if (!Number.isFinite(size)) throw new Error(`"${guess}" is no number. Type one such as 12.5.`);
  const value = numbers.is_signed && sign && sign !== "+" ? -size : size;
  const row = rows.find((row) => value <= row.up_to && !(row.is_fraction && unit === "%"));
  const written = (number) => String(Number(number.toPrecision(10)));
  const filled = (text) =>
    text.replaceAll(numbers.typed, written(value)).replaceAll(numbers.hundredfold, written(100 * value));
  const marks = row.marks.map((mark) => ({ ...mark, text: filled(mark.text) }));
  return { guess: guess.trim(), panel: filled(row.panel), marks };
}
