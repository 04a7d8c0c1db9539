// R A P a row at a time: the row of R A is gathered in one dense accumulator, and its product with P in another.
import { Doubles, Ints } from "../compute/arrays.as";
import { thread } from "../compute/env.as";
import { copySorted } from "../compute/sorting.as";

/** The addresses and sizes that the loops share, in the order in which product.ts lists them. */
@unmanaged
class Job {
  rStart: Ints;
  rColumn: Ints;
  rValue: Doubles;
  aStart: Ints;
  aColumn: Ints;
  aValue: Doubles;
  pStart: Ints;
  pColumn: Ints;
  pValue: Doubles;
  marks: Ints;
  lists: Ints;
  sums: Doubles;
  /** Each thread has `stride` of the lists and sums: `fine` for R A, and the rest for R A P, which alone has marks. */
  fine: i32;
  stride: i32;
}

/** Empties `count` listed entries of R A into the row of R A P, which has `length` entries, and returns its new length. */
function multiplyListed(job: Job, count: i32, length: i32, stamp: i32): i32 {
  const list = job.lists.from(thread * job.stride);
  const sums = job.sums.from(thread * job.stride);
  const coarseSeen = job.marks.from(thread * (job.stride - job.fine));
  const coarseList = list.from(job.fine);
  const coarseSums = sums.from(job.fine);
  const pStart = job.pStart;
  const pColumn = job.pColumn;
  const pValue = job.pValue;
  for (let m = 0; m < count; m++) {
    const row = list[m];
    const factor = sums[row];
    if (factor === 0) continue;
    sums[row] = 0;
    for (let k = pStart[row], last = pStart[row + 1]; k < last; k++) {
      const j = pColumn[k];
      coarseList[length] = j;
      length += i32(coarseSeen[j] !== stamp);
      coarseSeen[j] = stamp;
      coarseSums[j] += factor * pValue[k];
    }
  }
  return length;
}

/** Gathers row i in the thread's second accumulator, and returns its length. `stamp` is new in each call. */
function gather(job: Job, i: i32, stamp: i32): i32 {
  const list = job.lists.from(thread * job.stride);
  const sums = job.sums.from(thread * job.stride);
  const aColumn = job.aColumn;
  const aValue = job.aValue;
  let count = 0;
  let length = 0;
  for (let r = job.rStart[i], rLast = job.rStart[i + 1]; r < rLast; r++) {
    const factor = job.rValue[r];
    const row = job.rColumn[r];
    const last = job.aStart[row + 1];
    let k = job.aStart[row];
    // A column is listed whenever its sum leaves zero, so sums that cancel could overfill the list.
    if (count + last - k >= job.fine) {
      length = multiplyListed(job, count, length, stamp);
      count = 0;
    }
    for (; k < last; k++) {
      const j = aColumn[k];
      const before = sums[j];
      const term = factor * aValue[k];
      sums[j] = before + term;
      list[count] = j;
      count += i32(before === 0) & i32(term !== 0);
    }
  }
  return multiplyListed(job, count, length, stamp);
}

/** Moves the gathered row out of the accumulator, in the order of its columns. */
function emit(job: Job, length: i32, columnIndex: Ints, values: Doubles): void {
  const own = thread * job.stride + job.fine;
  const sums = job.sums.from(own);
  copySorted(job.lists.from(own), length, columnIndex);
  for (let k = 0; k < length; k++) {
    values[k] = sums[columnIndex[k]];
    sums[columnIndex[k]] = 0;
  }
}

function discard(job: Job, length: i32): void {
  const own = thread * job.stride + job.fine;
  for (let k = 0; k < length; k++) job.sums[own + job.lists[own + k]] = 0;
}

/** The total length of some rows, one from about every `spacing`. */
export function sampleRows(begin: i32, end: i32, addresses: Ints, spacing: i32): f64 {
  const job = changetype<Job>(addresses);
  let total: f64 = 0;
  for (let sample = begin; sample < end; sample++) {
    const i = sample * spacing + ((sample * 7) % spacing);
    const length = gather(job, i, i32.MIN_VALUE + sample);
    discard(job, length);
    total += length;
  }
  return total;
}

/** Computes rows into a store in any order, as far as it has room. `places[i]` is where, or −1. */
export function draftRows(
  begin: i32,
  end: i32,
  addresses: Ints,
  capacity: i32,
  used: Ints,
  storedColumns: Ints,
  storedValues: Doubles,
  places: Ints,
  lengths: Ints,
): void {
  const job = changetype<Job>(addresses);
  let next = 0;
  let limit = 0;
  for (let i = begin; i < end; i++) {
    const length = gather(job, i, i + 1);
    lengths[i + 1] = length;
    if (next + length > limit && atomic.load<i32>(used.at(0)) < capacity) {
      const size = length * min(16, end - i);
      next = atomic.add<i32>(used.at(0), size);
      limit = min(next + size, capacity);
    }
    if (next + length > limit) {
      places[i] = -1;
      discard(job, length);
    } else {
      places[i] = next;
      emit(job, length, storedColumns.from(next), storedValues.from(next));
      next += length;
    }
  }
}

/** Copies the drafted rows to their final places, and computes the others again. */
export function finishRows(
  begin: i32,
  end: i32,
  addresses: Ints,
  storedColumns: Ints,
  storedValues: Doubles,
  places: Ints,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
): void {
  const job = changetype<Job>(addresses);
  for (let i = begin; i < end; i++) {
    const first = rowStart[i];
    const place = places[i];
    if (place < 0) {
      emit(job, gather(job, i, -i - 1), columnIndex.from(first), values.from(first));
      continue;
    }
    for (let k = 0, length = rowStart[i + 1] - first; k < length; k++) {
      columnIndex[first + k] = storedColumns[place + k];
      values[first + k] = storedValues[place + k];
    }
  }
}
