import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Where a `dev` that was started in this folder listens. */
export interface DevAddress {
  readonly endpoint: string;
  readonly pid: number;
  readonly startedMs: number;
}

/** Always here, whatever `--data` says, and a file for each process: several may run, and a killed one leaves its file behind. */
const FOLDER = join('.interlock', 'running');
const fileOf = (pid: number): string => join(FOLDER, `${pid}.json`);

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function readAddress(pid: number): DevAddress[] {
  try {
    const { endpoint, startedMs } = JSON.parse(readFileSync(fileOf(pid), 'utf8')) as DevAddress;
    // The file may have come with a checkout, and must not send anything off this machine.
    return /^http:\/\/127\.0\.0\.1:\d+$/.test(endpoint) ? [{ endpoint, pid, startedMs }] : [];
  } catch {
    // It was removed just now, or is not one of ours. Either way it names no runtime.
    return [];
  }
}

/** `live` has the latest first. `stale` are the ids of processes that ended without taking their file away. */
export function findDevAddresses(): { readonly live: DevAddress[]; readonly stale: number[] } {
  const pids = (existsSync(FOLDER) ? readdirSync(FOLDER) : [])
    .filter((name) => /^[1-9]\d*\.json$/.test(name))
    .map((name) => parseInt(name, 10));
  const stale = pids.filter((pid) => !isRunning(pid));
  return {
    live: pids
      .filter((pid) => !stale.includes(pid))
      .flatMap(readAddress)
      .sort((a, b) => b.startedMs - a.startedMs),
    stale,
  };
}

/** Returns what takes it back. */
export function publishDevAddress(endpoint: string, startedMs: number): () => void {
  const remove = (pid: number): void => rmSync(fileOf(pid), { force: true });
  const { live, stale } = findDevAddresses();
  // Whoever claims this port has gone, though another process may have its id by now.
  [...stale, ...live.filter((other) => other.endpoint === endpoint).map(({ pid }) => pid)].forEach(remove);
  mkdirSync(FOLDER, { recursive: true });
  const draft = `${fileOf(process.pid)}.draft`;
  writeFileSync(draft, `${JSON.stringify({ endpoint, pid: process.pid, startedMs } satisfies DevAddress)}\n`);
  renameSync(draft, fileOf(process.pid));
  return () => remove(process.pid);
}
