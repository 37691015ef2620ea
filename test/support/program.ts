import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { onCleanUp } from './cleanup';
import { until } from './until';

export const ROOT = join(__dirname, '../..');

/** `undefined` takes a variable out. */
export type Env = Record<string, string | undefined>;

/** A process of the test's own. It inherits none of the developer's settings. */
export class Program {
  stdout = '';
  stderr = '';
  /** The exit code, or null after a signal that was not handled. */
  readonly exited: Promise<number | null>;
  private readonly child: ChildProcess;
  private ended = false;

  constructor(command: string, words: string[], env: Env = {}, cwd = ROOT) {
    const { PATH, HOME, TMPDIR } = process.env;
    this.child = spawn(command, words, { cwd, env: { PATH, HOME, TMPDIR, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.exited = new Promise((resolve) => this.child.once('close', resolve));
    void this.exited.then(() => (this.ended = true));
    onCleanUp(async () => {
      const impatience = setTimeout(() => this.child.kill('SIGKILL'), 10_000);
      await this.stop();
      clearTimeout(impatience);
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get output(): string {
    return this.stdout + this.stderr;
  }

  /** Waits for the pattern on stdout, and fails at once if the process ends without it. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return until(
      () => `${pattern} in:\n${this.output}`,
      () => {
        const match = pattern.exec(this.stdout);
        if (!match && this.ended) throw new Error(`The process ended without ${pattern}:\n${this.output}`);
        return match;
      },
    );
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}

/** A process that lives for seconds never earns back what V8's optimisers and helper threads cost. */
const QUICK_START = [
  '--no-opt',
  '--no-wasm-tier-up',
  '--no-wasm-dynamic-tiering',
  '--single-threaded-gc',
  '--min-semi-space-size=16',
];

/** Starts the built `emdis-bridge` command. */
export function startCli(words: string[], env?: Env, cwd?: string): Program {
  const flags = (env?.BRIDGE_TEST_UNTUNED ?? process.env.BRIDGE_TEST_UNTUNED) ? [] : QUICK_START;
  return new Program(process.execPath, [...flags, join(ROOT, 'dist/cli/main.js'), ...words], env, cwd);
}

export async function runCli(words: string[], env?: Env, cwd?: string) {
  const program = startCli(words, env, cwd);
  const code = await program.exited;
  return { code, stdout: program.stdout, stderr: program.stderr };
}
