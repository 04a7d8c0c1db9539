// Runs the programs of the benchmark, each in a process of its own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { cases } from "./cases.mjs";

const here = fileURLToPath(new URL(".", import.meta.url));
export const python = process.env.GALERKIN_TEST_PYTHON || path.join(here, "../.venv/bin/python");
export const debianPython = "/usr/bin/python3";
const mostSeconds = 400;

/** The JSON on a program's last line, or why there is none. */
export function figuresOf(command, args, env = {}) {
  const options = { cwd: here, encoding: "utf8", timeout: 1000 * mostSeconds, env: { ...process.env, ...env } };
  const { status, stdout, stderr, error } = spawnSync(command, args.map(String), options);
  if (status === 0) return JSON.parse(stdout.trim().split("\n").at(-1));
  return {
    failure: error?.code === "ETIMEDOUT" ? `over ${mostSeconds} s` : (error?.message ?? stderr.trim().slice(-400)),
  };
}

export const hasModule = (program, name) => spawnSync(program, ["-c", `import ${name}`]).status === 0;

function argumentsOf(name, n) {
  if (!cases[name].isRead) return [name, n];
  const file = path.join(os.tmpdir(), `galerkin-bench-ball-${n}.msh`);
  if (!fs.existsSync(file)) spawnSync(python, ["peers/ball.py", `${n}`, file], { cwd: here, stdio: "inherit" });
  return [name, n, file];
}

export function galerkin(name, n, threads) {
  return figuresOf(process.execPath, ["job.mjs", ...argumentsOf(name, n)], { GALERKIN_THREADS: `${threads}` });
}

export function dolfinx(name, n) {
  const launch = ["--allow-run-as-root", "--oversubscribe", "-n", 2, debianPython, "peers/dolfinx_job.py"];
  const single = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return figuresOf("mpiexec", [...launch, ...argumentsOf(name, n)], single);
}

export function ngsolve(name, n) {
  return figuresOf(python, ["peers/ngsolve_job.py", ...argumentsOf(name, n)]);
}
