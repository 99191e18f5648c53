// Reads what lodf_viz/report/exports/differences.py writes.

/** An event from its differences to the `known` one. `flows` and `ratings` are those of the intact grid. */
export function restoredEvent({ numbers, difference }, known, flows, ratings) {
  const after = numbers.delta.map((change, line) => Math.abs(flows[line] + change));
  const derived = {
    ...numbers,
    after,
    loading: after.map((flow, line) => flow / ratings[line]),
    "delta size": numbers.delta.map(Math.abs),
    "cycle size": numbers.cycle.map(Math.abs),
  };

  function restored(change, old) {
    if (change?.differs) {
      const start = change.like ? derived[change.like].map((value) => value * change.times) : old;
      const differs = (index) => change.differs[index >> 3] & (128 >> (index & 7));
      let next = 0;
      const Kind = start instanceof Float32Array ? Float32Array : Int32Array;
      return Kind.from(start, (value, index) => (differs(index) ? change.values[next++] : value));
    }
    if (!change?.changes) return change;
    const copy = Array.isArray(old) ? [...old] : { ...old };
    for (const [key, item] of Object.entries(change.changes)) copy[key] = restored(item, old[key]);
    return copy;
  }

  return restored(difference, known);
}
