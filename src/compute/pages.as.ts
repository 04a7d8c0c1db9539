const pageBytes: usize = 4096;

/**
 * Zeroes some pages of a block, as far as they lie below `freshFrom`. The others are zero already, and get one write:
 * the system maps a page at its first use, and twice if that is a read.
 */
export function clearPages(begin: i32, end: i32, start: usize, stop: usize, freshFrom: usize): void {
  const first = start + <usize>begin * pageBytes;
  const last = min(start + <usize>end * pageBytes, stop);
  if (first < freshFrom) memory.fill(first, 0, min(last, freshFrom) - first);
  for (let at = max(first, freshFrom); at < last; at += pageBytes) store<u8>(at, 0);
}
