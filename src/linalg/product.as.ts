// Gustavson's product: each row of A B is gathered in a dense accumulator that belongs to the thread.
import { Doubles, Ints } from "../compute/arrays.as";
import { thread } from "../compute/env.as";
import { copySorted } from "../compute/sorting.as";

export function countProduct(
  begin: i32,
  end: i32,
  aStart: Ints,
  aColumn: Ints,
  bStart: Ints,
  bColumn: Ints,
  stride: i32,
  marks: Ints,
  rowStart: Ints,
): void {
  const seen = marks.from(thread * stride);
  for (let i = begin; i < end; i++) {
    const stamp = i + 1;
    let count = 0;
    for (let p = aStart[i], pLast = aStart[i + 1]; p < pLast; p++) {
      for (let q = bStart[aColumn[p]], qLast = bStart[aColumn[p] + 1]; q < qLast; q++) {
        const j = bColumn[q];
        count += i32(seen[j] !== stamp);
        seen[j] = stamp;
      }
    }
    rowStart[i + 1] = count;
  }
}

export function fillProduct(
  begin: i32,
  end: i32,
  aStart: Ints,
  aColumn: Ints,
  aValue: Doubles,
  bStart: Ints,
  bColumn: Ints,
  bValue: Doubles,
  stride: i32,
  marks: Ints,
  lists: Ints,
  accumulators: Doubles,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
): void {
  const seen = marks.from(thread * stride);
  const list = lists.from(thread * stride);
  const sums = accumulators.from(thread * stride);
  for (let i = begin; i < end; i++) {
    const stamp = -i - 1;
    let count = 0;
    for (let p = aStart[i], pLast = aStart[i + 1]; p < pLast; p++) {
      const factor = aValue[p];
      for (let q = bStart[aColumn[p]], qLast = bStart[aColumn[p] + 1]; q < qLast; q++) {
        const j = bColumn[q];
        list[count] = j;
        count += i32(seen[j] !== stamp);
        seen[j] = stamp;
        sums[j] += factor * bValue[q];
      }
    }
    const first = rowStart[i];
    copySorted(list, count, columnIndex.from(first));
    for (let k = 0; k < count; k++) {
      const j = columnIndex[first + k];
      values[first + k] = sums[j];
      sums[j] = 0;
    }
  }
}

export function countSum(
  begin: i32,
  end: i32,
  aStart: Ints,
  aColumn: Ints,
  bStart: Ints,
  bColumn: Ints,
  rowStart: Ints,
): void {
  for (let i = begin; i < end; i++) {
    let p = aStart[i];
    let q = bStart[i];
    let count = 0;
    for (; p < aStart[i + 1] && q < bStart[i + 1]; count++) {
      const difference = aColumn[p] - bColumn[q];
      p += i32(difference <= 0);
      q += i32(difference >= 0);
    }
    rowStart[i + 1] = count + aStart[i + 1] - p + bStart[i + 1] - q;
  }
}

export function fillSum(
  begin: i32,
  end: i32,
  a: f64,
  aStart: Ints,
  aColumn: Ints,
  aValue: Doubles,
  b: f64,
  bStart: Ints,
  bColumn: Ints,
  bValue: Doubles,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    let p = aStart[i];
    let q = bStart[i];
    for (let k = rowStart[i], last = rowStart[i + 1]; k < last; k++) {
      const inA = p < aStart[i + 1] ? aColumn[p] : i32.MAX_VALUE;
      const inB = q < bStart[i + 1] ? bColumn[q] : i32.MAX_VALUE;
      columnIndex[k] = min(inA, inB);
      values[k] = (inA <= inB ? a * aValue[p++] : 0) + (inB <= inA ? b * bValue[q++] : 0);
    }
  }
}
