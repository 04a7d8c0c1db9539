import { Ints } from "./arrays.as";

const longestRankedRow = 192;

function heapSort(list: Ints, count: i32): void {
  for (let start = count >> 1, end = count; end > 1;) {
    const moved = start > 0 ? list[--start] : list[--end];
    if (end < count) list[end] = list[0];
    let hole = start;
    for (let child = 2 * hole + 1; child < end; child = 2 * hole + 1) {
      if (child + 1 < end && list[child + 1] > list[child]) child++;
      if (list[child] <= moved) break;
      list[hole] = list[child];
      hole = child;
    }
    list[hole] = moved;
  }
}

/** Copies distinct numbers in ascending order. Counting the smaller ones needs no branch, which wins on short rows. */
export function copySorted(list: Ints, count: i32, result: Ints): void {
  if (count > longestRankedRow) {
    heapSort(list, count);
    memory.copy(result.at(0), list.at(0), count << 2);
    return;
  }
  v128.store(list.at(count), i32x4.splat(i32.MAX_VALUE));
  for (let k = 0; k < count; k++) {
    const own = i32x4.splat(list[k]);
    let smaller = i32x4.splat(0);
    for (let other = 0; other < count; other += 4) {
      smaller = i32x4.sub(smaller, i32x4.lt_s(v128.load(list.at(other)), own));
    }
    smaller = i32x4.add(smaller, i32x4.shuffle(smaller, smaller, 2, 3, 0, 1));
    result[i32x4.extract_lane(smaller, 0) + i32x4.extract_lane(smaller, 1)] = list[k];
  }
}
