// Every use of an edge or face goes into the bucket of its lowest vertex, along with its other vertices. Equal ones
// then meet in a short list, and a mark per vertex finds them without a search.
// `corners` has four local vertices for each of a cell's `perCell` entities, padded with -1.
import { Ints } from "../compute/arrays.as";
import { copySorted } from "../compute/sorting.as";

export function countByLowest(cells: i32, width: i32, vertices: Ints, perCell: i32, corners: Ints, counts: Ints): void {
  for (let cell = 0; cell < cells; cell++) {
    const own = vertices.from(cell * width);
    for (let k = 0; k < 4 * perCell; k += 4) {
      let lowest = min(own[corners[k]], own[corners[k + 1]]);
      if (corners[k + 2] >= 0) lowest = min(lowest, own[corners[k + 2]]);
      if (corners[k + 3] >= 0) lowest = min(lowest, own[corners[k + 3]]);
      counts[lowest + 2] += 1;
    }
  }
}

/** Turns the counts into the place at which each bucket is filled, and returns their total. */
export function startBuckets(vertexCount: i32, counts: Ints): i32 {
  for (let i = 1; i < vertexCount + 2; i++) counts[i] += counts[i - 1];
  return counts[vertexCount + 1];
}

export function fileEdges(
  cells: i32,
  width: i32,
  vertices: Ints,
  perCell: i32,
  corners: Ints,
  next: Ints,
  others: Ints,
  places: Ints,
): void {
  for (let cell = 0, slot = 0; cell < cells; cell++) {
    const own = vertices.from(cell * width);
    for (let k = 0; k < 4 * perCell; k += 4) {
      const a = own[corners[k]];
      const b = own[corners[k + 1]];
      const place = next[min(a, b) + 1];
      next[min(a, b) + 1] = place + 1;
      others[place] = max(a, b);
      places[slot++] = place;
    }
  }
}

/** A triangle is filed under its sorted vertices; a quadrilateral under a diagonal and, negated, a third vertex. */
export function fileFaces(
  cells: i32,
  width: i32,
  vertices: Ints,
  perCell: i32,
  corners: Ints,
  next: Ints,
  seconds: Ints,
  thirds: Ints,
  places: Ints,
): void {
  for (let cell = 0, slot = 0; cell < cells; cell++) {
    const own = vertices.from(cell * width);
    for (let k = 0; k < 4 * perCell; k += 4) {
      const a = own[corners[k]];
      const b = own[corners[k + 1]];
      const c = own[corners[k + 2]];
      let lowest = min(min(a, b), c);
      let third = max(max(a, b), c);
      let second = a + b + c - lowest - third;
      if (corners[k + 3] >= 0) {
        const d = own[corners[k + 3]];
        lowest = min(lowest, d);
        const isOnFirstDiagonal = lowest === a || lowest === d;
        second = (isOnFirstDiagonal ? a + d : b + c) - lowest;
        third = ~(isOnFirstDiagonal ? min(b, c) : min(a, d));
      }
      const place = next[lowest + 1];
      next[lowest + 1] = place + 1;
      seconds[place] = second;
      thirds[place] = third;
      places[slot++] = place;
    }
  }
}

/** The most uses in one bucket. */
export function longestBucket(vertexCount: i32, starts: Ints): i32 {
  let longest = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) longest = max(longest, starts[vertex + 1] - starts[vertex]);
  return longest;
}

/**
 * Replaces each filed vertex by its edge's number. Edges are in the lexicographic order of their ends. `latest` holds,
 * for each vertex, 1 + the number of the last edge that ended there.
 */
export function numberEdges(
  vertexCount: i32,
  starts: Ints,
  others: Ints,
  latest: Ints,
  distinct: Ints,
  sorted: Ints,
): i32 {
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const end = starts[vertex + 1];
    let length = 0;
    for (let place = starts[vertex]; place < end; place++) {
      const other = others[place];
      distinct[length] = other;
      length += i32(latest[other] <= count);
      latest[other] = count + 1;
    }
    copySorted(distinct, length, sorted);
    for (let i = 0; i < length; i++) latest[sorted[i]] = ++count;
    for (let place = starts[vertex]; place < end; place++) others[place] = latest[others[place]] - 1;
  }
  return count;
}

/**
 * Replaces each second vertex by its face's number. The faces of a bucket that share their second vertex form a chain,
 * from `latest` (1 + a place) through `earlier`.
 */
export function numberFaces(
  vertexCount: i32,
  starts: Ints,
  seconds: Ints,
  thirds: Ints,
  latest: Ints,
  earlier: Ints,
): i32 {
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const start = starts[vertex];
    for (let place = start, end = starts[vertex + 1]; place < end; place++) {
      const second = seconds[place];
      let match = latest[second] - 1;
      while (match >= start && thirds[match] !== thirds[place]) match = earlier[match - start];
      if (match >= start) {
        seconds[place] = seconds[match];
      } else {
        earlier[place - start] = latest[second] - 1;
        latest[second] = place + 1;
        seconds[place] = count++;
      }
    }
  }
  return count;
}

export function lookUp(begin: i32, end: i32, places: Ints, numbers: Ints): void {
  for (let slot = begin; slot < end; slot++) places[slot] = numbers[places[slot]];
}
