import { Doubles, Ints } from "../compute/arrays.as";
import { Row } from "./rows.as";

export function countBadRows(begin: i32, end: i32, columns: i32, count: i32, rowStart: Ints, columnIndex: Ints): f64 {
  for (let i = begin; i < end; i++) {
    const last = rowStart[i + 1];
    if (rowStart[i] < 0 || last < rowStart[i] || last > count) return 1;
    let previous = -1;
    for (let k = rowStart[i]; k < last; k++) {
      if (columnIndex[k] <= previous) return 1;
      previous = columnIndex[k];
    }
    if (previous >= columns) return 1;
  }
  return 0;
}

/** Turns the lengths in `rowStart[1..]` into their running sum, and returns the total, which may exceed 32 bits. */
export function accumulate(rows: i32, rowStart: Ints): f64 {
  let total: i64 = 0;
  for (let i = 1; i <= rows; i++) {
    total += rowStart[i];
    rowStart[i] = <i32>total;
  }
  return <f64>total;
}

/** y = A x */
export function multiply(
  begin: i32,
  end: i32,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = begin; i < end; i++) y[i] = Row.dot(rowStart[i], rowStart[i + 1], columnIndex, values, x);
}

/** z = a A x + b y */
export function multiplyAdd(
  begin: i32,
  end: i32,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
  a: f64,
  x: Doubles,
  b: f64,
  y: Doubles,
  z: Doubles,
): void {
  for (let i = begin; i < end; i++) z[i] = a * Row.dot(rowStart[i], rowStart[i + 1], columnIndex, values, x) + b * y[i];
}

/** y = |A| x */
export function multiplyAbsolute(
  begin: i32,
  end: i32,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    let sum: f64 = 0;
    for (let k = rowStart[i], last = rowStart[i + 1]; k < last; k++) sum += abs(values[k]) * x[columnIndex[k]];
    y[i] = sum;
  }
}

/** y += a Aᵀ x, or y += a |A|ᵀ x */
export function addTransposeProduct(
  rows: i32,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
  absolute: bool,
  a: f64,
  x: Doubles,
  y: Doubles,
): void {
  for (let i = 0; i < rows; i++) {
    const factor = a * x[i];
    for (let k = rowStart[i], last = rowStart[i + 1]; k < last; k++) {
      y[columnIndex[k]] += factor * (absolute ? abs(values[k]) : values[k]);
    }
  }
}

export function diagonal(
  begin: i32,
  end: i32,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
  result: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    const k = Row.find(rowStart[i], rowStart[i + 1], columnIndex, i);
    if (k >= 0) result[i] = values[k];
  }
}

/** Counts the entries of each column, for each of `parts` runs of rows. */
export function countColumns(
  begin: i32,
  end: i32,
  parts: i32,
  rows: i32,
  columns: i32,
  rowStart: Ints,
  columnIndex: Ints,
  counts: Ints,
): void {
  for (let part = begin; part < end; part++) {
    const own = counts.from(part * columns);
    const last = rowStart[Row.split(rows, part + 1, parts)];
    for (let k = rowStart[Row.split(rows, part, parts)]; k < last; k++) own[columnIndex[k]] += 1;
  }
}

/** Turns those counts into the position at which each part writes each column. */
export function startColumns(parts: i32, columns: i32, cursors: Ints, columnStart: Ints): void {
  let total = 0;
  for (let j = 0; j < columns; j++) {
    for (let part = 0; part < parts; part++) {
      const count = cursors[part * columns + j];
      cursors[part * columns + j] = total;
      total += count;
    }
    columnStart[j + 1] = total;
  }
}

export function scatterColumns(
  begin: i32,
  end: i32,
  parts: i32,
  rows: i32,
  columns: i32,
  rowStart: Ints,
  columnIndex: Ints,
  values: Doubles,
  cursors: Ints,
  rowIndex: Ints,
  result: Doubles,
): void {
  for (let part = begin; part < end; part++) {
    const own = cursors.from(part * columns);
    for (let i = Row.split(rows, part, parts), stop = Row.split(rows, part + 1, parts); i < stop; i++) {
      for (let k = rowStart[i], last = rowStart[i + 1]; k < last; k++) {
        const at = own[columnIndex[k]];
        own[columnIndex[k]] = at + 1;
        rowIndex[at] = i;
        result[at] = values[k];
      }
    }
  }
}

/** Adds up neighbouring entries of one column, in place, and returns the number that remain. */
export function mergeRepeats(rows: i32, rowStart: Ints, columnIndex: Ints, values: Doubles): i32 {
  let count = 0;
  for (let i = 0, k = 0; i < rows; i++) {
    for (const first = count; k < rowStart[i + 1]; k++) {
      if (count > first && columnIndex[count - 1] === columnIndex[k]) {
        values[count - 1] += values[k];
      } else {
        columnIndex[count] = columnIndex[k];
        values[count++] = values[k];
      }
    }
    rowStart[i + 1] = count;
  }
  return count;
}
