// A matrix's pattern straight from the cells: a node's columns are the trial nodes of the cells around it.
import { Ints } from "../../compute/arrays.as";
import { thread } from "../../compute/env.as";

/** The most columns that are sorted by rank. The scratch has room for this many and for their ranks. */
const mostRanked = 512;

// @inline
function nodesOf(nodes: usize, width: i32, cells: usize, entry: i32): Ints {
  return changetype<Ints>(nodes).from(width * (cells ? changetype<Ints>(cells)[entry] : entry));
}

export function countLists(count: i32, nodes: usize, width: i32, cells: usize, listCounts: Ints): void {
  for (let entry = 0; entry < count; entry++) {
    const own = nodesOf(nodes, width, cells, entry);
    for (let i = 0; i < width; i++) listCounts[own[i]] = listCounts[own[i]] + 1;
  }
}

/** Files the address of each entry's trial nodes under its test nodes. `listStart` counts down from each node's end. */
export function fileLists(
  count: i32,
  nodes: usize,
  width: i32,
  cells: usize,
  trialNodes: usize,
  trialWidth: i32,
  trialCells: usize,
  listStart: Ints,
  lists: Ints,
  widths: Ints,
  widthStride: i32,
): void {
  for (let entry = count - 1; entry >= 0; entry--) {
    const own = nodesOf(nodes, width, cells, entry);
    const list = changetype<i32>(nodesOf(trialNodes, trialWidth, trialCells, entry));
    for (let i = 0; i < width; i++) {
      const place = listStart[own[i]] - 1;
      listStart[own[i]] = place;
      lists[place] = list;
      widths[place * widthStride] = trialWidth;
    }
  }
}

@unmanaged
class Pattern {
  listStart: usize;
  lists: usize;
  widths: usize;
  widthStride: i32;
  trialNodeCount: i32;
  hasDiagonal: i32;
  /** For each thread: the stamp of the last node that met each trial node, then room for one node's columns. */
  scratch: usize;

  @inline
  get stamps(): Ints {
    return changetype<Ints>(this.scratch).from(thread * 2 * (this.trialNodeCount + 2 * mostRanked));
  }

  @inline
  get found(): Ints {
    return this.stamps.from(this.trialNodeCount + 2 * mostRanked);
  }

  /** Lists a node's distinct columns in `found`, with no branch that depends on them, and returns their number. */
  @inline
  collect(node: i32, stamp: i32): i32 {
    const stamps = this.stamps;
    const found = this.found;
    let count = this.hasDiagonal;
    found[0] = node;
    if (count) stamps[node] = stamp;
    const end = changetype<Ints>(this.listStart)[node + 1];
    for (let k = changetype<Ints>(this.listStart)[node]; k < end; k++) {
      const list = changetype<Ints>(changetype<Ints>(this.lists)[k]);
      const width = changetype<Ints>(this.widths)[k * this.widthStride];
      for (let j = 0; j < width; j++) {
        const column = list[j];
        found[count] = column;
        count += i32(stamps[column] !== stamp);
        stamps[column] = stamp;
      }
    }
    return count;
  }
}

/** Gives each row its length, in the place after its own. */
export function countColumns(begin: i32, end: i32, layout: Ints, height: i32, width: i32, rowStart: Ints): void {
  const pattern = changetype<Pattern>(layout);
  for (let node = begin; node < end; node++) {
    const length = pattern.collect(node, node + 1) * width;
    for (let c = 1; c <= height; c++) rowStart[node * height + c] = length;
  }
}

/** Writes out the columns in order, each placed by counting the smaller ones. For a short list this beats any sort. */
// @inline
function placeByRank(list: Ints, count: i32, ranks: Ints, columns: Ints): void {
  for (let first = 0; first < count; first += 16) {
    const values = list.at(first);
    const a = v128.load(values);
    const b = v128.load(values, 16);
    const c = v128.load(values, 32);
    const d = v128.load(values, 48);
    let rankA = i32x4.splat(0);
    let rankB = rankA;
    let rankC = rankA;
    let rankD = rankA;
    for (let k = 0; k < count; k++) {
      const other = v128.load32_splat(list.at(k));
      rankA = i32x4.sub(rankA, i32x4.gt_s(a, other));
      rankB = i32x4.sub(rankB, i32x4.gt_s(b, other));
      rankC = i32x4.sub(rankC, i32x4.gt_s(c, other));
      rankD = i32x4.sub(rankD, i32x4.gt_s(d, other));
    }
    v128.store(ranks.at(first), rankA);
    v128.store(ranks.at(first), rankB, 16);
    v128.store(ranks.at(first), rankC, 32);
    v128.store(ranks.at(first), rankD, 48);
  }
  for (let k = 0; k < count; k++) columns[ranks[k]] = list[k];
}

function shellSort(list: Ints, count: i32): void {
  for (let gap = count / 3 + 1; gap > 0; gap = gap === 1 ? 0 : gap / 3 + 1) {
    for (let k = gap; k < count; k++) {
      const value = list[k];
      let place = k;
      for (; place >= gap && list[place - gap] > value; place -= gap) list[place] = list[place - gap];
      list[place] = value;
    }
  }
}

/** Each pair of nodes is a dense block of `height` rows and `width` columns. */
export function fillColumns(
  begin: i32,
  end: i32,
  layout: Ints,
  height: i32,
  width: i32,
  rowStart: Ints,
  columnIndex: Ints,
): void {
  const pattern = changetype<Pattern>(layout);
  const found = pattern.found;
  for (let node = begin; node < end; node++) {
    const count = pattern.collect(node, -node - 1);
    const columns = columnIndex.from(rowStart[node * height]);
    if (count <= mostRanked) {
      placeByRank(found, count, found.from(mostRanked), columns);
    } else {
      shellSort(found, count);
      for (let k = 0; k < count; k++) columns[k] = found[k];
    }
    for (let k = width > 1 ? count - 1 : -1; k >= 0; k--) {
      const first = columns[k] * width;
      for (let d = 0; d < width; d++) columns[k * width + d] = first + d;
    }
    const length = count * width;
    for (let k = length; k < height * length; k++) columns[k] = columns[k - length];
  }
}
