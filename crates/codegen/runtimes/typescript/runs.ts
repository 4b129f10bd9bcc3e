/** An array from pairs of a count and a value. */
function expandRuns(runs: number[]): Int32Array {
  let length = 0;
  for (let at = 0; at < runs.length; at += 2) length += runs[at];
  const values = new Int32Array(length);
  for (let at = 0, end = 0; at < runs.length; at += 2) {
    for (let left = runs[at]; left > 0; left--) values[end++] = runs[at + 1];
  }
  return values;
}
// ellkay:begin links
export { expandRuns };
// ellkay:end
