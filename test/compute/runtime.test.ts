import { afterEach, expect, test } from "vitest";
import { Heap } from "../../src/compute/heap.js";
import {
  detach,
  doubles,
  expectHeapUse,
  resetCompute,
  setThreadCount,
  withWorkspace,
} from "../../src/compute/index.js";
import { currentRuntime } from "../../src/compute/runtime.js";
import { combine, dot } from "../../src/linalg/vector.js";
import { seededRandom } from "../support/random.js";

afterEach(resetCompute);

function waves(length) {
  const x = doubles(length);
  for (let i = 0; i < length; i++) x[i] = Math.sin(i);
  return x;
}

test("a sum is right, and the same to the last bit, on any number of threads", () => {
  const length = 1_000_003;
  const sums = [1, 2, 3].flatMap((threads) => {
    setThreadCount(threads);
    return withWorkspace(() => {
      const x = waves(length);
      return Array.from({ length: 200 }, () => dot(x, x));
    });
  });
  expect(new Set(sums).size).toBe(1);
  expect(sums[0]).toBeCloseTo(length / 2 - (Math.sin(length) * Math.cos(length - 1)) / (2 * Math.sin(1)), 6);
});

test("only large work starts threads", () => {
  setThreadCount(2);
  dot(waves(1000), waves(1000));
  expect(currentRuntime().pool.startedWorkers).toBe(0);
  dot(waves(1e6), waves(1e6));
  expect(currentRuntime().pool.startedWorkers).toBe(1);
});

test("workers that map the heap ahead leave what is written there meanwhile", () => {
  setThreadCount(3);
  withWorkspace(() => {
    const started = waves(1e6);
    for (let i = 0; i < 100; i++) dot(started, started);
    expectHeapUse(2 ** 27);
    const ones = doubles(1e7).fill(1 + 2 ** -52);
    for (let i = 0; i < 10; i++) dot(ones, ones);
    expect(ones.every((value) => value === 1 + 2 ** -52)).toBe(true);
    expect(started.every((value, i) => value === Math.sin(i))).toBe(true);
    expect(doubles(1e6).every((value) => value === 0)).toBe(true);
  });
});

test("a small announcement starts no thread", () => {
  setThreadCount(2);
  expectHeapUse(1e6);
  expect(currentRuntime().pool.startedWorkers).toBe(0);
  expectHeapUse(1e8);
  expect(currentRuntime().pool.startedWorkers).toBe(1);
});

test("loops work on ordinary arrays, also on parts of one buffer", () => {
  const all = Float64Array.of(1, 2, 3, 10, 20, 30, 7);
  combine(2, all.subarray(0, 3), 1, all.subarray(3, 6), all.subarray(3, 6));
  expect([...all]).toEqual([1, 2, 3, 12, 24, 36, 7]);
});

test("a workspace frees its arrays, also after an error, and reused memory is zero", () => {
  const kept = withWorkspace(() => detach(doubles(100).fill(5)));
  expect(() =>
    withWorkspace(() => {
      doubles(1000).fill(1);
      throw new Error("stop");
    }),
  ).toThrow("stop");
  expect(currentRuntime().heap.usedBytes).toBe(0);
  expect(withWorkspace(() => doubles(2000).every((value) => value === 0))).toBe(true);
  expect(kept.every((value) => value === 5)).toBe(true);
});

test("blocks never overlap, and freed neighbours merge", () => {
  const random = seededRandom(1);
  const heap = new Heap();
  const live = [];
  for (let step = 0; step < 2000; step++) {
    if (random() < 0.45 && live.length) heap.free(live.splice(Math.floor(random() * live.length), 1)[0]);
    else live.push(heap.allocate(Math.floor(random() * 5000)));
  }
  live.sort((a, b) => a.start - b.start);
  expect(live.every((block, i) => i === 0 || live[i - 1].end <= block.start)).toBe(true);
  live.forEach((block) => heap.free(block));
  expect(heap.allocate(heap.highWater).start).toBe(64);
});

test("an array beyond the heap is refused with its size and the way out", () => {
  expect(() => withWorkspace(() => doubles(2 ** 30))).toThrow(/8\.0 GiB.*hypre/);
});
