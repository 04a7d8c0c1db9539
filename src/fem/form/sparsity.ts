import {
  doubles,
  heapLimitBytes,
  ints,
  outOfMemory,
  parallel,
  release,
  run,
  threadCount,
} from "../../compute/index.js";
import { accumulate } from "../../linalg/csr.generated.js";
import { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { FunctionSpace } from "../space.js";
import type { Patch, PatchSide } from "./patches.js";
import * as loops from "./sparsity.generated.js";
import type { Stage } from "./stage.js";

/** Entries whose test nodes, on one side, meet their trial nodes on the same side or the other. */
interface Meeting {
  readonly count: number;
  readonly test: PatchSide;
  readonly trial: PatchSide;
}

const bytesPerEntry = 12;

/** Twice `mostRanked` of sparsity.as.ts. */
const sortingRoom = 1024;

/** A cell's own nodes meet once, however many patches touch it. */
function meetingsOf({ mesh }: FunctionSpace, patches: readonly Patch[]): Meeting[] {
  const sides = patches.flatMap((patch) => patch.sides);
  const withinCells = mesh.groups.map(({ count }, group): Meeting => {
    const own = sides.filter((side) => side.group === group);
    if (own.some((side) => !side.cells)) return { count, test: { group }, trial: { group } };
    const isTouched = new Uint8Array(count);
    for (const { cells } of own) for (const cell of cells!) isTouched[cell] = 1;
    const cells = new Int32Array(count).map((_, cell) => cell).filter((cell) => isTouched[cell]);
    return { count: cells.length, test: { group, cells }, trial: { group, cells } };
  });
  const acrossFacets = patches.flatMap(({ count, sides: [first, second] }) =>
    second
      ? [
          { count, test: first, trial: second },
          { count, test: second, trial: first },
        ]
      : [],
  );
  return [...withinCells, ...acrossFacets];
}

/** A zero matrix with room for all that the patches can couple, and for the diagonal where the spaces are the same. */
export function emptyMatrix(
  stage: Stage,
  test: FunctionSpace,
  trial: FunctionSpace,
  patches: readonly Patch[],
): SparseMatrix {
  const meetings = meetingsOf(test, patches);
  const nodesOf = (space: FunctionSpace, { group, cells }: PatchSide): [number, number, number] => {
    const { nodes, element } = space.groups[group];
    return [stage.lastingAddress(nodes), element.dofCount, stage.address(cells)];
  };

  // The running sum skips the first entry of its array.
  const listSums = stage.ints(test.nodeCount + 2);
  const listStart = listSums.subarray(1);
  for (const meeting of meetings) run(loops.countLists, meeting.count, ...nodesOf(test, meeting.test), listStart);
  const listCount = run(accumulate, listStart.length, listSums);
  const widthStride = new Set(trial.groups.map(({ element }) => element.dofCount)).size > 1 ? 1 : 0;
  const [lists, widths] = [stage.ints(listCount), stage.ints(listCount * widthStride + 1)];
  for (const meeting of meetings) {
    const nodes = [...nodesOf(test, meeting.test), ...nodesOf(trial, meeting.trial)] as const;
    run(loops.fileLists, meeting.count, ...nodes, listStart, lists, widths, widthStride);
  }

  const scratch = stage.ints(threadCount() * 2 * (trial.nodeCount + sortingRoom));
  const addresses = [listStart, lists, widths].map((array) => array.byteOffset);
  const layout = Int32Array.of(...addresses, widthStride, trial.nodeCount, test === trial ? 1 : 0, scratch.byteOffset);
  const candidatesPerNode = (listCount * widths[0]) / test.nodeCount + 1;
  const nodes = { count: test.nodeCount, grain: listCount * widths[0] < 2e6 ? Infinity : 1e5 / candidatesPerNode };

  const rowStart = ints(test.dofCount + 1);
  parallel(loops.countColumns, nodes, layout, test.components, trial.components, rowStart);
  const entryCount = run(accumulate, test.dofCount, rowStart);
  if (entryCount * bytesPerEntry > heapLimitBytes) throw outOfMemory(entryCount * bytesPerEntry);
  const [columnIndex, values] = [ints(entryCount), doubles(entryCount)];
  parallel(loops.fillColumns, nodes, layout, test.components, trial.components, rowStart, columnIndex);
  release(listSums, lists, widths, scratch);
  return new SparseMatrix(test.dofCount, trial.dofCount, rowStart, columnIndex, values);
}
