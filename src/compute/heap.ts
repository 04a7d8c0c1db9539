import { LimitError } from "../base/errors.js";
import { formatCount } from "../base/words.js";

const pageBytes = 65536;
const maximumPages = 65536;

/** The most that WebAssembly's 32-bit memory can hold. */
export const heapLimitBytes: number = pageBytes * maximumPages;

/** Blocks start on cache lines, so that threads that write different arrays never share one. */
const alignment = 64;

/** A range of bytes in the heap. */
export interface Block {
  readonly start: number;
  readonly end: number;
}

/** The error for work that cannot fit in WebAssembly's memory. */
export function outOfMemory(neededBytes: number, subject = "This problem"): LimitError {
  const gibibytes = neededBytes / 2 ** 30;
  const amount = gibibytes < 1000 ? gibibytes.toFixed(1) : formatCount(Math.floor(gibibytes));
  return new LimitError(
    `${subject} needs at least ${amount} GiB, and the embedded engine holds at most 4 GiB. ` +
      `Use a coarser mesh or a lower order, solve({ assembly: "partial" }) at high orders, ` +
      `or spread the problem over processes with solve({ engine: "hypre", ranks: 4 }).`,
  );
}

/** Zeroes a large block, of which the bytes from `freshFrom` on have never been used. */
export type BlockCleaner = (block: Block, freshFrom: number) => void;

const largeBlockBytes = 2 ** 20;

/** A WebAssembly memory that all threads share, with a first-fit allocator. */
export class Heap {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 16, maximum: maximumPages, shared: true });

  /** Growth gives the memory a new buffer object, while views of the earlier ones stay valid. */
  private readonly buffers = new WeakSet<object>([this.memory.buffer]);

  /** Free blocks in address order. Address 0 and the last page are never handed out, so no pointer is null or wraps. */
  private readonly gaps: Block[] = [{ start: alignment, end: heapLimitBytes - pageBytes }];

  /** Bytes from here on have never been used, and so are still zero. */
  highWater = 0;

  usedBytes = 0;

  /** Bytes below this may be mapped already, although they have not been used. */
  private reserved = 0;

  constructor(private readonly clearLarge?: BlockCleaner) {}

  holds(view: ArrayBufferView): boolean {
    return this.buffers.has(view.buffer);
  }

  /** What the heap may hold of the system's memory. */
  get footprint(): number {
    return Math.max(this.highWater, this.reserved);
  }

  /** Grows to a size that will soon be needed. Returns the pages of it that have never been used. */
  reserve(bytes: number): [firstPage: number, endPage: number] {
    this.growTo(bytes);
    this.reserved = Math.max(this.reserved, bytes);
    return [Math.ceil(this.highWater / pageBytes), Math.floor(bytes / pageBytes)];
  }

  /** A zeroed block. It has a spare cache line at its end, so that SIMD loops may read past their last entry. */
  allocate(bytes: number): Block {
    const size = (Math.ceil(bytes / alignment) + 1) * alignment;
    const index = this.gaps.findIndex((gap) => gap.end - gap.start >= size);
    if (index < 0) throw outOfMemory(Math.max(this.usedBytes, this.gaps[this.gaps.length - 1].start) + size);

    const gap = this.gaps[index];
    const block = { start: gap.start, end: gap.start + size };
    this.growTo(block.end);
    this.gaps.splice(index, 1, ...(block.end < gap.end ? [{ start: block.end, end: gap.end }] : []));
    if (this.clearLarge && size >= largeBlockBytes) {
      this.clearLarge(block, this.highWater);
    } else if (block.start < this.highWater) {
      // Shared memory is filled an entry at a time, so the widest entries are the quickest.
      new Float64Array(this.memory.buffer, block.start, Math.min(size, this.highWater - block.start) / 8).fill(0);
    }
    this.highWater = Math.max(this.highWater, block.end);
    this.usedBytes += size;
    return block;
  }

  free(block: Block): void {
    let { start, end } = block;
    const next = this.gaps.findIndex((gap) => gap.start >= end);
    let first = next < 0 ? this.gaps.length : next;
    let last = first;
    if (this.gaps[first - 1]?.end === start) start = this.gaps[--first].start;
    if (this.gaps[last]?.start === end) end = this.gaps[last++].end;
    this.gaps.splice(first, last - first, { start, end });
    this.usedBytes -= block.end - block.start;
  }

  private growTo(bytes: number): void {
    const pages = this.memory.buffer.byteLength / pageBytes;
    const needed = Math.ceil(bytes / pageBytes);
    if (needed <= pages) return;
    // Growth interrupts every thread, and untouched pages cost nothing, so grow in large steps.
    this.memory.grow(Math.min(maximumPages, Math.max(needed, 2 * pages)) - pages);
    this.buffers.add(this.memory.buffer);
  }
}
