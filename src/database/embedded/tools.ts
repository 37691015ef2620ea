import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { type Account, canEnter } from './account';

export interface ToolResult {
  ok: boolean;
  output: string;
}

/** Runs Postgres's own programs on the database in a home folder, which holds `data`, `password` and the log. */
export class Tools {
  constructor(
    private readonly programs: string,
    readonly account: Account | undefined,
  ) {}

  async run(home: string, program: 'initdb' | 'pg_ctl', args: readonly string[]): Promise<ToolResult> {
    // Below a 0700 folder, Postgres's user reaches its home through an open handle, so that no permission changes.
    const handle = canEnter(home, this.account) ? undefined : openSync(home, 'r');
    const PGDATA = join(handle === undefined ? home : '/proc/self/fd/3', 'data');
    const { PATH, SystemRoot, ComSpec } = process.env;
    try {
      const child = spawn(join(this.programs, program), args, {
        ...this.account,
        cwd: home,
        // Neither the gateway's secrets nor a user's PG* variables reach Postgres.
        env: { PATH, SystemRoot, ComSpec, PGDATA, LC_ALL: 'C', TZ: 'UTC' },
        stdio: ['ignore', 'ignore', 'pipe', handle ?? 'ignore'],
        // Out of the terminal's process group, where Ctrl-C would reach it before the gateway has drained.
        detached: true,
      });
      let output = '';
      child.stderr?.on('data', (chunk: Buffer) => (output += chunk.toString()));
      await once(child, 'close');
      return { ok: child.exitCode === 0, output: output.trim() };
    } finally {
      if (handle !== undefined) closeSync(handle);
    }
  }
}
