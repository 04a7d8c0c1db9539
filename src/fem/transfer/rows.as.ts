import { Bytes, Doubles, Ints } from "../../compute/arrays.as";

/**
 * Turns each cell's variant into its kind, `variant * groupCount + source group`, and marks the kinds in use. Turns its
 * source cell into the place of that cell's nodes. `groups` holds each source group's first cell, width and first place.
 */
export function classifyCells(
  count: i32,
  groupCount: i32,
  groups: Ints,
  kinds: Ints,
  sources: Ints,
  isUsed: Ints,
): void {
  for (let cell = 0; cell < count; cell++) {
    let s = groupCount - 1;
    while (sources[cell] < groups[3 * s]) s--;
    const kind = kinds[cell] * groupCount + s;
    kinds[cell] = kind;
    isUsed[kind] = 1;
    sources[cell] = groups[3 * s + 2] + (sources[cell] - groups[3 * s]) * groups[3 * s + 1];
  }
}

export function countFrom(first: i32, count: i32, numbers: Ints): void {
  for (let i = 0; i < count; i++) numbers[i] = first + i;
}

/** Gives each node of some target cells its pattern and base. It runs backwards, so a node's first cell decides. */
export function planNodes(
  count: i32,
  width: i32,
  nodes: Ints,
  hasSigns: bool,
  signs: Bytes,
  kinds: Ints,
  sources: Ints,
  firstPatterns: Ints,
  patterns: Ints,
  bases: Ints,
): void {
  for (let cell = count - 1; cell >= 0; cell--) {
    const first = firstPatterns[kinds[cell]];
    const base = sources[cell];
    for (let dof = width - 1; dof >= 0; dof--) {
      const at = cell * width + dof;
      patterns[nodes[at]] = hasSigns ? signs[at] * (first + dof) : first + dof;
      bases[nodes[at]] = base;
    }
  }
}

/**
 * Writes the rows of some target nodes. Node i takes the pattern |patterns[i]| - 1, with that number's sign: a list
 * of weights and of dofs of the source cell whose nodes start at bases[i].
 */
export function fillRows(
  begin: i32,
  end: i32,
  components: i32,
  patterns: Ints,
  bases: Ints,
  patternStart: Ints,
  patternDofs: Ints,
  patternWeights: Doubles,
  sourceNodes: Ints,
  hasSigns: bool,
  sourceSigns: Bytes,
  rowStart: Ints,
  columns: Ints,
  values: Doubles,
): void {
  for (let node = begin; node < end; node++) {
    const first = rowStart[node * components];
    const length = rowStart[node * components + 1] - first;
    if (length === 0) continue;
    const from = patternStart[abs(patterns[node]) - 1];
    for (let k = 0; k < length; k++) {
      const source = bases[node] + patternDofs[from + k];
      const column = sourceNodes[source] * components;
      let weight = patterns[node] < 0 ? -patternWeights[from + k] : patternWeights[from + k];
      if (hasSigns) weight *= <f64>sourceSigns[source];
      let at = first + k;
      for (; at > first && columns[at - 1] > column; at--) {
        columns[at] = columns[at - 1];
        values[at] = values[at - 1];
      }
      columns[at] = column;
      values[at] = weight;
    }
    for (let c = 1; c < components; c++) {
      for (let k = 0; k < length; k++) {
        columns[first + c * length + k] = columns[first + k] + c;
        values[first + c * length + k] = values[first + k];
      }
    }
  }
}

/** Puts the length of each row in rowStart[1..]. */
export function countRows(
  begin: i32,
  end: i32,
  components: i32,
  patterns: Ints,
  patternStart: Ints,
  rowStart: Ints,
): void {
  for (let node = begin; node < end; node++) {
    const pattern = abs(patterns[node]);
    const length = patternStart[pattern] - patternStart[pattern - 1];
    for (let c = 1; c <= components; c++) rowStart[node * components + c] = length;
  }
}

/** Turns each entry into `size` entries: its products with the components of its row's direction. */
export function spreadAlongDirections(
  begin: i32,
  end: i32,
  size: i32,
  directions: Doubles,
  rowStart: Ints,
  columns: Ints,
  values: Doubles,
  wideStart: Ints,
  wideColumns: Ints,
  wideValues: Doubles,
): void {
  for (let row = begin; row < end; row++) {
    wideStart[row + 1] = rowStart[row + 1] * size;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      for (let c = 0; c < size; c++) {
        wideColumns[k * size + c] = columns[k] * size + c;
        wideValues[k * size + c] = values[k] * directions[row * size + c];
      }
    }
  }
}
