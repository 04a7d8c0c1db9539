// npm run bench -- [CASE ...] [--small] [--rounds N] [--skip dolfinx,ngsolve,threads,growth]. See docs/performance.md.
import os from "node:os";
import { parseArgs } from "node:util";
import { cases } from "./cases.mjs";
import { debianPython, dolfinx, figuresOf, galerkin, hasModule, ngsolve, python } from "./programs.mjs";
import { compare, inRounds, typicalRun } from "./rounds.mjs";

const energyTolerance = 1e-5;
/** 0.6 s, where scikit-fem takes 1.3 s. */
const classroomTarget = 0.46;

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { small: { type: "boolean" }, rounds: { type: "string" }, skip: { type: "string", default: "" } },
});
const known = [...Object.keys(cases), "classroom", "launch", "bandwidth"];
const skipped = flags.skip.split(",").filter(Boolean);
const stranger =
  positionals.find((name) => !known.includes(name)) ??
  skipped.find((name) => !["dolfinx", "ngsolve", "threads", "growth"].includes(name));
if (stranger) refuse(`Unknown "${stranger}". Cases: ${known.join(", ")}. To skip: dolfinx, ngsolve, threads, growth.`);
const chosen = positionals.length > 0 ? positionals : known;
const rounds = Number(flags.rounds ?? (flags.small ? 1 : 7));
if (!Number.isInteger(rounds) || rounds < 1) refuse("--rounds must be a whole number from 1 up.");

const usesDolfinx = !skipped.includes("dolfinx") && hasModule(debianPython, "dolfinx");
const usesNgsolve = !skipped.includes("ngsolve") && hasModule(python, "ngsolve");

const sizeOf = (name) => Math.ceil(cases[name].n / (flags.small ? 4 : 1));
const verdict = (isMet) => (flags.small ? "" : isMet ? " (met)" : " (MISSED)");
const timeRatio = (run, other) => run.seconds / other.seconds;

function show(label, { failure, seconds, phases, dofs, iterations, bytes, energy, solver }, reference) {
  if (failure) return console.log(`  ${label.padEnd(9)} failed: ${failure}`);
  const gap = Math.abs(energy / reference - 1);
  const isWrong = reference !== undefined && !(gap <= energyTolerance);
  if (label === "Galerkin" && isWrong) process.exitCode = 1;
  const check = reference === undefined ? "" : `, off by ${gap.toExponential(0)}${isWrong ? " (WRONG)" : ""}`;
  const split = Object.entries(phases).map(([phase, time]) => `${phase} ${time.toFixed(2)}`);
  const indent = " ".repeat(12);
  console.log(`  ${label.padEnd(9)} ${seconds.toFixed(2)} s = ${split.join(" + ")}`);
  console.log(
    `${indent}${dofs} dofs, ${iterations} iterations, ${(bytes / 1e9).toFixed(2)} GB, energy ${energy?.toPrecision(9)}${check}`,
  );
  if (solver) console.log(indent + solver);
}

function showGrowth(runs, smaller) {
  const [time, memory] = ["seconds", "bytes"].map((key) =>
    compare(runs, smaller, (run, other) => (run[key] / other[key]) ** (1 / Math.log10(run.dofs / other.dofs)), 1),
  );
  if (!time) return;
  const growth = `${time.text} × the time and ${memory.text} × the memory`;
  console.log(
    `  ten times the dofs take ${growth}; targets 13 and 11${verdict(time.value <= 13 && memory.value <= 11)}`,
  );
}

function runCase(name) {
  const { dim, target, against, energy, mostBytes } = cases[name];
  const n = sizeOf(name);
  const runs = inRounds(rounds, {
    own: () => galerkin(name, n, 2),
    dolfinx: usesDolfinx && (() => dolfinx(against, sizeOf(against))),
    ngsolve: usesNgsolve && (() => ngsolve(name, n)),
    "one thread": !skipped.includes("threads") && (() => galerkin(name, n, 1)),
    "smaller mesh": !skipped.includes("growth") && (() => galerkin(name, Math.ceil(n / (dim === 2 ? 4 : 2)), 2)),
  });
  console.log(`\n${name}, rounds: ${runs.own.length}`);
  const own = typicalRun(runs.own);
  const peer = runs.dolfinx && typicalRun(runs.dolfinx);
  const reference = (flags.small ? undefined : energy) ?? (against === name ? peer?.energy : undefined);
  show("Galerkin", own, reference);
  if (own.failure) return void (process.exitCode = 1);
  if (peer && (against === name || peer.failure)) show("DOLFINx", peer, reference);
  if (runs.ngsolve) show("NGSolve", typicalRun(runs.ngsolve), reference ?? own.energy);
  for (const variant of ["one thread", "smaller mesh"]) {
    if (!runs[variant]?.at(-1).failure) continue;
    show(variant, runs[variant].at(-1));
    process.exitCode = 1;
  }

  const ratio = compare(runs.own, runs.dolfinx, timeRatio, 3);
  if (ratio) console.log(`  ${ratio.text} × DOLFINx's ${against}; target ${target}${verdict(ratio.value <= target)}`);
  const toNgsolve = compare(runs.own, runs.ngsolve, timeRatio);
  if (toNgsolve) console.log(`  ${toNgsolve.text} × NGSolve`);
  if (mostBytes) console.log(`  memory target ${mostBytes / 1e9} GB${verdict(own.bytes <= mostBytes)}`);
  const speedUp = compare(runs.own, runs["one thread"], (two, one) => timeRatio(one, two));
  if (speedUp) console.log(`  two threads are ${speedUp.text} times as fast as one`);
  showGrowth(runs.own, runs["smaller mesh"]);
}

function runClassroom() {
  const runs = inRounds(rounds, {
    own: () => figuresOf(process.execPath, ["classroom.mjs"], { GALERKIN_THREADS: "2" }),
    skfem: hasModule(python, "skfem") && (() => figuresOf(python, ["peers/skfem_classroom.py"])),
  });
  console.log(`\nclassroom, rounds: ${runs.own.length}`);
  for (const [key, when] of Object.entries({ first: "as a kernel's first cell", again: "again" })) {
    const run = typicalRun(runs.own, key);
    if (run.failure) return show("Galerkin", run);
    const ratio = compare(runs.own, runs.skfem, (own, peer) => own[key] / peer.seconds);
    const check = ratio && `, ${ratio.text} × scikit-fem; target ${classroomTarget}`;
    console.log(
      `  Galerkin  ${run[key].toFixed(2)} s ${when}${ratio ? check + verdict(ratio.value <= classroomTarget) : ""}`,
    );
  }
  if (!runs.skfem) return;
  const { failure, seconds } = typicalRun(runs.skfem);
  console.log(`  scikit-fem ${failure ?? `${seconds.toFixed(2)} s without a plot`}`);
}

function runLaunch() {
  const { failure, galerkin, tslab } = figuresOf(python, ["peers/launch.py", process.execPath]);
  const times =
    failure ?? `Galerkin ${galerkin.toFixed(2)} s, plain tslab ${tslab.toFixed(2)} s${verdict(galerkin <= tslab)}`;
  console.log(`\nlaunch\n  ${times}`);
}

function runBandwidth() {
  const { failure, memory, product } = figuresOf(process.execPath, ["bandwidth.mjs"], { GALERKIN_THREADS: "2" });
  const rates = `${(product / 1e9).toFixed(1)} GB/s, ${((100 * product) / memory).toFixed(0)}% of the ${(memory / 1e9).toFixed(1)} GB/s measured`;
  console.log(`\nbandwidth\n  ${failure ?? `The sparse product moves ${rates}`}`);
}

console.log(
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}, load ${os.loadavg()[0]}`,
);
if (!usesDolfinx && !skipped.includes("dolfinx")) console.log("No DOLFINx: apt-get install python3-dolfinx");
if (!usesNgsolve && !skipped.includes("ngsolve"))
  console.log(`No NGSolve: ${python} -m pip install -r bench/requirements.txt`);
for (const name of chosen) {
  if (name === "classroom") runClassroom();
  else if (name === "launch") runLaunch();
  else if (name === "bandwidth") runBandwidth();
  else if (!cases[name].isRead || hasModule(python, "gmsh")) runCase(name);
  else console.log(`\n${name} needs Gmsh: ${python} -m pip install -r bench/requirements.txt`);
}
